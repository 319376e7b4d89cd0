using System.CommandLine;
using System.Globalization;
using Pagewave.Cli.Output;
using Pagewave.Common.Text;
using static Pagewave.Cli.Commands.SharedOptions;

namespace Pagewave.Cli.Commands.Terminal;

/// <summary>Rows of named values, printed as a table, as JSON lines or as CSV.</summary>
internal sealed class Rows
{
    public Option<bool> Json { get; } = Switch("--json", "Print a JSON object for each row.");

    public Option<bool> Csv { get; } = Switch("--csv", "Print CSV.");

    /// <summary>Columns as wide as their widest cell, with text to the left and numbers to the right.</summary>
    public static string Aligned(IEnumerable<(string Name, object? Value)[]> source)
    {
        if (source.ToList() is not [var first, ..] rows)
        {
            return "";
        }

        List<string[]> lines = [[.. first.Select(cell => cell.Name)], .. rows.Select(row => row.Select(Shown).ToArray())];
        int[] widths = [.. first.Select((_, column) => lines.Max(line => line[column].Length))];
        string Padded(string cell, int column) =>
            first[column].Value is string ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);

        return string.Concat(lines.Select(line => string.Join("  ", line.Select(Padded)).TrimEnd() + "\n"));
    }

    public void Print(ParseResult parsed, StandardStreams streams, IEnumerable<(string Name, object? Value)[]> rows)
    {
        if (parsed.GetValue(Csv))
        {
            using var csv = new CsvWriter(streams.Output);
            rows.ToList().ForEach(row => csv.Write(row));
        }
        else
        {
            streams.Print(parsed.GetValue(Json) ? string.Concat(rows.Select(row => $"{JsonLine.Of(row)}\n")) : Aligned(rows));
        }
    }

    private static string Shown((string Name, object? Value) cell) =>
        SafeText.Visible(Convert.ToString(cell.Value ?? "-", CultureInfo.InvariantCulture) ?? "");
}
