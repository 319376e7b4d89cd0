using System.Globalization;

namespace Pagewave.Hosting;

/// <summary>Lengths of time as people write them: <c>90s</c>, <c>15m</c>, <c>1.5h</c>, <c>30 days</c>.</summary>
internal static class Durations
{
    private const double MostSeconds = 100 * 365.25 * 86400;

    public static TimeSpan Parse(string setting, string text)
    {
        string trimmed = text.Trim();
        string digits = string.Concat(trimmed.TakeWhile(character => char.IsAsciiDigit(character) || character == '.'));
        double unitSeconds = trimmed[digits.Length..].Trim() switch
        {
            "" when digits == "0" => 1,
            "ms" => 0.001,
            "s" or "sec" or "second" or "seconds" => 1,
            "m" or "min" or "minute" or "minutes" => 60,
            "h" or "hour" or "hours" => 3600,
            "d" or "day" or "days" => 86400,
            "w" or "week" or "weeks" => 7 * 86400,
            _ => double.NaN,
        };
        return double.TryParse(digits, CultureInfo.InvariantCulture, out double count) && count * unitSeconds <= MostSeconds
            ? TimeSpan.FromSeconds(count * unitSeconds)
            : throw new FormatException($"{setting} '{text}' should be a time with its unit, such as 30s, 15m, 12h or 90d");
    }

    /// <summary>A rounded length for messages, such as "5 min".</summary>
    public static string Describe(TimeSpan span) =>
        span.TotalSeconds switch
        {
            < 120 => $"{span.TotalSeconds:F0} s",
            < 2 * 3600 => $"{span.TotalMinutes:F0} min",
            < 2 * 86400 => $"{span.TotalHours:F0} h",
            _ => $"{span.TotalDays:F0} days",
        };
}
