using System.CommandLine;
using Pagewave.Common.Text;

namespace Pagewave.Cli.Commands;

internal static class NumberOptions
{
    /// <summary>A number with a decimal point or comma, which must lie in a range.</summary>
    public static double? Within(this ParseResult parsed, Option<string> option, double least, double most)
    {
        try
        {
            return parsed.GetValue(option) is { } text ? DecimalText.Parse(text, least, most) : null;
        }
        catch (FormatException error)
        {
            throw new FormatException($"{option.Name} {error.Message}");
        }
    }
}
