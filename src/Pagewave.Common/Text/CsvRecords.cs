using nietras.SeparatedValues;

namespace Pagewave.Common.Text;

/// <summary>A record's fields by name, and the line on which it starts.</summary>
internal sealed record NumberedRecord(int Line, Dictionary<string, string> Fields);

/// <summary>Reads a table as spreadsheets save it: commas, semicolons or tabs, with titles above and blank rows within.</summary>
internal static class CsvRecords
{
    private const int MostTitleLines = 20;

    /// <param name="text">The file, with plain line feeds.</param>
    /// <param name="keyColumns">The header is the first line that names one of these.</param>
    public static List<NumberedRecord> Read(string text, string[] keyColumns)
    {
        var (start, skippedLines, separator) = FindHeader(text, keyColumns);
        var options = Sep.New(separator)
            .Reader(options =>
                options with
                {
                    HasHeader = false,
                    Unescape = true,
                    DisableColCountCheck = true,
                    Trim = SepTrim.None,
                }
            );
        using var reader = options.FromText(WithoutPadding(text[start..], separator));
        var records = new List<NumberedRecord>();
        string[]? names = null;
        foreach (var row in reader)
        {
            int line = skippedLines + row.LineNumberFrom;
            string[] cells = new string[row.ColCount];
            for (int i = 0; i < cells.Length; i++)
            {
                cells[i] = row[i].ToString();
            }

            if (row.Span.Count('"') % 2 == 1)
            {
                throw new InvalidDataException(
                    $"line {line} has a quotation mark that is never closed; put the cell in quotes and double the marks inside it"
                );
            }

            // Files that were joined repeat their header.
            names ??= [.. cells.Select(ColumnName)];
            if (!cells.All(string.IsNullOrWhiteSpace) && !cells.Select(ColumnName).SequenceEqual(names))
            {
                records.Add(new NumberedRecord(line, Fields(names, cells, line, separator)));
            }
        }

        return records;
    }

    /// <summary>Where the header has a space after each separator, that space is layout in the rows too, and not text.</summary>
    private static string WithoutPadding(string table, char separator)
    {
        bool padded =
            table.Split('\n', 2)[0].Split(separator) is [_, _, ..] names && names.Skip(1).All(name => name.StartsWith(' '));
        var outsideAndInsideQuotes = table.Split('"');
        return string.Join(
            '"',
            outsideAndInsideQuotes.Select(
                (part, i) => padded && i % 2 == 0 ? part.Replace($"{separator} ", $"{separator}", StringComparison.Ordinal) : part
            )
        );
    }

    private static string ColumnName(string cell) => cell.Trim().Trim('"').Trim().ToLowerInvariant().Replace(' ', '_');

    private static (int Start, int SkippedLines, char Separator) FindHeader(string text, string[] keyColumns)
    {
        foreach (var (index, line) in text.Split('\n', MostTitleLines + 1).Take(MostTitleLines).Index())
        {
            foreach (char separator in ",;\t|")
            {
                if (line.Split(separator).Select(ColumnName).Any(keyColumns.Contains))
                {
                    return (text.Split('\n', index + 1)[..index].Sum(skipped => skipped.Length + 1), index, separator);
                }
            }
        }

        throw new InvalidDataException(
            $"no header line names a column '{keyColumns[0]}'; a table should start with a line such as address,text"
        );
    }

    private static Dictionary<string, string> Fields(string[] names, string[] cells, int line, char separator)
    {
        if (cells.Skip(names.Length).Any(cell => !string.IsNullOrWhiteSpace(cell)))
        {
            throw new InvalidDataException(
                $"line {line} has more cells than the header; put a text that holds '{separator}' in quotes"
            );
        }

        var fields = new Dictionary<string, string>();
        foreach (var (name, cell) in names.Zip(cells).Where(column => column.First != "" && column.Second != ""))
        {
            if (!fields.TryAdd(name, SafeText.FromCell(cell)))
            {
                throw new InvalidDataException($"the header names the column '{name}' twice; remove one");
            }
        }

        return fields;
    }
}
