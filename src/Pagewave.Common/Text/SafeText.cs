using System.Net;

namespace Pagewave.Common.Text;

/// <summary>
/// Keeps text from the air as text. Pages are seven-bit, so Unicode's control pictures can stand in without doubt.
/// </summary>
internal static class SafeText
{
    private const char NulPicture = '␀';
    private const char DelPicture = '␡';
    private const char CellGuard = '\'';

    /// <summary>
    /// Shows control characters as pictures, such as ␊ and ␛, so that none can drive a terminal or break a line.
    /// </summary>
    public static string Visible(string text) => string.Create(text.Length, text, (shown, source) =>
        {
            for (int i = 0; i < shown.Length; i++)
            {
                shown[i] = source[i] switch
                {
                    < ' ' and var control => (char)(NulPicture + control),
                    '\x7F' => DelPicture,
                    (>= '\x80' and <= '\x9F') or '\u2028' or '\u2029' => '\uFFFD',
                    var other => other,
                };
            }
        });

    /// <summary>The same, as the text of an HTML element or attribute.</summary>
    public static string ToHtml(string text) => WebUtility.HtmlEncode(Visible(text));

    /// <summary>The same, with an apostrophe before anything that a spreadsheet would take for a formula.</summary>
    public static string ToCell(string text) => LooksLikeFormula(text) ? CellGuard + Visible(text) : Visible(text);

    /// <summary>Undoes <see cref="ToCell"/>.</summary>
    public static string FromCell(string cell)
    {
        string text = cell.StartsWith(CellGuard) && LooksLikeFormula(cell) ? cell[1..] : cell;
        return text.AsSpan().ContainsAnyInRange(NulPicture, DelPicture) ? string.Concat(text.Select(FromPicture)) : text;
    }

    private static char FromPicture(char shown) =>
        shown switch
        {
            >= NulPicture and < (char)(NulPicture + ' ') => (char)(shown - NulPicture),
            DelPicture => '\x7F',
            _ => shown,
        };

    private static bool LooksLikeFormula(string text) => text.AsSpan().TrimStart("' ") is ['=' or '+' or '-' or '@', ..];
}
