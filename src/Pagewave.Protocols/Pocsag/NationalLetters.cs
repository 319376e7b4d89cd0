namespace Pagewave.Protocols.Pocsag;

/// <summary>Translates the twelve codes that differ between the <see cref="PocsagCharset"/>s.</summary>
internal static class NationalLetters
{
    private const string Ascii = @"#$@[\]^`{|}~";

    /// <summary>
    /// Joins a letter and its accent, which macOS and some editors store apart. The framework's normaliser needs ICU.
    /// </summary>
    public static string Composed(string text)
    {
        const string Joined = "ÄÖÜäöüÅåàçéùèŽŠĆČžšćčÇÉÑñìò";
        const string Apart =
            "A\u0308O\u0308U\u0308a\u0308o\u0308u\u0308A\u030Aa\u030Aa\u0300c\u0327e\u0301"
            + "u\u0300e\u0300Z\u030CS\u030CC\u0301C\u030Cz\u030Cs\u030Cc\u0301c\u030C"
            + "C\u0327E\u0301N\u0303n\u0303i\u0300o\u0300";
        for (int i = 0; i < Joined.Length; i++)
        {
            text = text.Replace(Apart.Substring(2 * i, 2), Joined.Substring(i, 1), StringComparison.Ordinal);
        }

        return text;
    }

    public static string FromAscii(string text, PocsagCharset charset)
    {
        string letters = LettersOf(charset);
        return charset == PocsagCharset.US
            ? text
            : string.Concat(
                text.Select(code => Ascii.IndexOf(code, StringComparison.Ordinal) is >= 0 and var at ? letters[at] : code)
            );
    }

    /// <summary>The seven-bit code of a character, or -1.</summary>
    public static int CodeOf(char character, PocsagCharset charset) =>
        LettersOf(charset).IndexOf(character, StringComparison.Ordinal) is >= 0 and var at ? Ascii[at]
        : char.IsAscii(character) && !Ascii.Contains(character, StringComparison.Ordinal) ? character
        : -1;

    private static string LettersOf(PocsagCharset charset) =>
        charset switch
        {
            PocsagCharset.DE => "#$@ÄÖÜ^`äöüß",
            PocsagCharset.SE => "#$@ÄÖÅ^`äöå~",
            PocsagCharset.DK or PocsagCharset.NO => "#$@ÆØÅ^`æøå~",
            PocsagCharset.FR => "#£à°ç§^µéùè¨",
            PocsagCharset.SI => "#$ŽŠĐĆČžšđćč",
            PocsagCharset.GB => @"£$@[\]^`{|}~",
            _ => Ascii,
        };
}
