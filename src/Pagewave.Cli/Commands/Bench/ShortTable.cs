using System.Globalization;
using Pagewave.Common.Text;

namespace Pagewave.Cli.Commands.Bench;

/// <summary>Rows of named values in aligned columns, for people. Later rows are not known, so the widths are fixed.</summary>
internal sealed class ShortTable
{
    private const int NumberWidth = 8;
    private const int TextWidth = 14;

    private bool _hasHeader;

    /// <summary>A line, after the header if it is the first.</summary>
    public string Format(IReadOnlyList<(string Name, object? Value)> row)
    {
        string header = _hasHeader ? "" : Line(row, cell => cell.Name);
        _hasHeader = true;
        return header + Line(row, cell => Shown(cell.Name, cell.Value));
    }

    private static string Line(IEnumerable<(string Name, object? Value)> row, Func<(string Name, object? Value), string> textOf)
    {
        var cells = row.Select(cell =>
            cell.Value is string
                ? textOf(cell).PadRight(Math.Max(cell.Name.Length, TextWidth))
                : textOf(cell).PadLeft(Math.Max(cell.Name.Length, NumberWidth))
        );
        return string.Join("  ", cells).TrimEnd() + "\n";
    }

    private static string Shown(string name, object? value) =>
        value switch
        {
            null => "-",
            double number when !double.IsFinite(number) => "-",
            double rate and not 0 when name.Split('_').Contains("ber") => rate.ToString("0.00e+0", CultureInfo.InvariantCulture),
            double share when name.StartsWith("success", StringComparison.Ordinal) => share.ToString(
                "F4",
                CultureInfo.InvariantCulture
            ),
            double number => number.ToString("0.####", CultureInfo.InvariantCulture),
            bool flag => flag ? "yes" : "no",
            _ => SafeText.Visible(Convert.ToString(value, CultureInfo.InvariantCulture) ?? ""),
        };
}
