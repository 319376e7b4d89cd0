using System.Globalization;
using nietras.SeparatedValues;

namespace Pagewave.Common.Text;

/// <summary>Rows of named values as CSV. The first row's names are the header, and each row is flushed at once.</summary>
internal sealed class CsvWriter(TextWriter output) : IDisposable
{
    private readonly SepWriter _writer = Sep.New(',')
        .Writer(options => options with { Escape = true })
        .To(output, leaveOpen: true);

    /// <summary>Null and numbers that are not finite are empty cells. Text cannot become a formula.</summary>
    public void Write(params IEnumerable<(string Name, object? Value)> values)
    {
        using (var row = _writer.NewRow())
        {
            foreach (var (name, value) in values)
            {
                row[name].Set(Cell(value));
            }
        }

        _writer.Flush();
    }

    public void Dispose() => _writer.Dispose();

    private static string Cell(object? value) =>
        value switch
        {
            null => "",
            bool flag => flag ? "true" : "false",
            double number when !double.IsFinite(number) => "",
            float number when !float.IsFinite(number) => "",
            DateTimeOffset time => time.ToString("O", CultureInfo.InvariantCulture),
            Enum member => member.ToString().ToLowerInvariant(),
            IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
            _ => SafeText.ToCell(value.ToString() ?? ""),
        };
}
