using System.Globalization;

namespace Pagewave.Common.Text;

internal static class Quantity
{
    /// <summary>A positive number of hertz, such as 22050, 48k or 2.4M.</summary>
    public static double? ParseHz(string option, string? text)
    {
        if (text is null)
        {
            return null;
        }

        var digits = text.AsSpan().Trim();
        digits = digits.EndsWith("Hz", StringComparison.OrdinalIgnoreCase) ? digits[..^2] : digits;
        double unit = digits switch
        {
            [.., 'k' or 'K'] => 1e3,
            [.., 'M' or 'm'] => 1e6,
            [.., 'G' or 'g'] => 1e9,
            _ => 1,
        };
        return
            double.TryParse(
                unit == 1 ? digits : digits[..^1],
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out double number
            ) && number * unit is > 0 and < 1e12
            ? Math.Round(number * unit, 6)
            : throw new FormatException($"{option} '{text}' should be a positive number, such as 22050, 48k or 2.4M");
    }

    /// <summary>A time in seconds, such as 0.002, 2ms or 450us.</summary>
    public static double? ParseSeconds(string option, string? text, double leastS, double mostS)
    {
        if (text is null)
        {
            return null;
        }

        var (digits, perSecond) = text.Trim() switch
        {
            [.. var number, 'm', 's'] => (number, 1e3),
            [.. var number, 'u' or 'µ' or 'μ', 's'] => (number, 1e6),
            [.. var number, 's'] => (number, 1),
            var number => (number, 1),
        };
        return
            DecimalText.TryParseUngrouped(digits, out double value) && value / perSecond >= leastS && value / perSecond <= mostS
            ? value / perSecond
            : throw new FormatException(
                FormattableString.Invariant(
                    $"{option} '{text}' should be from {leastS} to {mostS} s, written as 1.5, 20ms or 450us"
                )
            );
    }
}
