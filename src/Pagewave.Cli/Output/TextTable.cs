using System.Globalization;
using Pagewave.Common.Text;
using Row = System.Collections.Generic.IReadOnlyList<(string Name, object? Value)>;

namespace Pagewave.Cli.Output;

/// <summary>Rows of named values in aligned columns, for people: text to the left and numbers to the right.</summary>
internal sealed class TextTable
{
    private const int NumberWidth = 8;
    private const int TextWidth = 14;

    private bool _hasHeader;

    /// <summary>A whole table, with columns as wide as their widest cell.</summary>
    public static string Of(IEnumerable<Row> source)
    {
        if (source.ToList() is not [var first, ..] rows)
        {
            return "";
        }

        Column ColumnAt(string name, int index) =>
            new(
                Math.Max(name.Length, rows.Max(row => Shown(row[index]).Length)),
                IsText: rows.Exists(row => row[index].Value is string)
            );

        Column[] columns = [.. first.Select((cell, index) => ColumnAt(cell.Name, index))];
        return Header(first, columns) + string.Concat(rows.Select(row => Line(row.Select(Shown), columns)));
    }

    /// <summary>One line, after the header if it is the first. Later rows are not known, so the widths are fixed.</summary>
    public string Next(Row row)
    {
        Column[] columns =
        [
            .. row.Select(cell =>
                new Column(Math.Max(cell.Name.Length, cell.Value is string ? TextWidth : NumberWidth), cell.Value is string)
            ),
        ];
        string header = _hasHeader ? "" : Header(row, columns);
        _hasHeader = true;
        return header + Line(row.Select(Shown), columns);
    }

    private static string Header(Row row, Column[] columns) => Line(row.Select(cell => cell.Name), columns);

    private static string Line(IEnumerable<string> cells, Column[] columns) =>
        string.Join("  ", cells.Zip(columns, (cell, column) => column.Pad(cell))).TrimEnd() + "\n";

    private static string Shown((string Name, object? Value) cell) =>
        cell.Value switch
        {
            null => "-",
            double number when !double.IsFinite(number) => "-",
            double number => number.ToString(NumberFormat(cell.Name, number), CultureInfo.InvariantCulture),
            bool flag => flag ? "yes" : "no",
            var other => SafeText.Visible(Convert.ToString(other, CultureInfo.InvariantCulture) ?? ""),
        };

    private static string NumberFormat(string name, double number) =>
        number != 0 && name.Split('_').Contains("ber") ? "0.00e+0"
        : name.StartsWith("success", StringComparison.Ordinal) ? "F4"
        : "0.####";

    private readonly record struct Column(int Width, bool IsText)
    {
        public string Pad(string cell) => IsText ? cell.PadRight(Width) : cell.PadLeft(Width);
    }
}
