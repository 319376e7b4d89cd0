using Pagewave.Protocols.Coding;

namespace Pagewave.Protocols.Pocsag;

/// <summary>What a POCSAG message's bits say about themselves: the air carries neither a type nor a length.</summary>
internal static class PocsagContent
{
    public const string AlphaFill = "\0\x03\x04";

    /// <summary>Alpha or numeric, whichever is likelier given the function and the characters of each reading.</summary>
    public static PageType TypeOf(BitString bits, int function)
    {
        // Log odds for alpha. The standard pairs function 0 with numeric and 3 with alpha, but networks stray.
        double score = function switch
        {
            0 => -7,
            3 => 12,
            _ => 1,
        };
        var alpha = bits.ToAlpha(AlphaFill);
        var numeric = bits.ToNumeric();
        double alphaLog = alpha.LogLikelihood(7, AlphaLogProbability) - (SpareBitsAreFill(bits) ? 0 : 6);

        // Fill never takes a whole word, unless it is there to end an alpha text.
        int spaces = (bits.Length / 4) - numeric.Text.Length;
        double numericLog = numeric.LogLikelihood(4, NumericLogProbability) - (Math.Max(spaces - 5, 0) * 2);
        return score + alphaLog - numericLog > 0 ? PageType.Alpha : PageType.Numeric;
    }

    /// <summary>How much likelier the last bits are if the message ends here than if it goes on.</summary>
    public static float OddsOfEnding(BitString bits, PageType type)
    {
        if (type == PageType.Numeric)
        {
            // Spaces inside a number are not rare, so they say less than fill in a text does.
            return MathF.Pow(5, Math.Min((bits.Length / 4) - bits.ToNumeric().Text.Length, 4));
        }

        int fillCharacters = (bits.Length / 7) - bits.ToAlpha(AlphaFill).Text.Length;
        return fillCharacters > 0 ? 1e4f
            : SpareBitsAreFill(bits) ? 1 << (bits.Length % 7)
            : 0.02f;
    }

    private static bool SpareBitsAreFill(BitString bits)
    {
        int spare = bits.Length % 7;
        uint value = bits.Read(bits.Length - spare, spare),
            mask = (1u << spare) - 1;
        return value == 0 || value == (3 & mask) || value == (4 & mask);
    }

    private static double AlphaLogProbability(char character) =>
        character switch
        {
            ' ' => -2.5,
            _ when char.IsAsciiLetterOrDigit(character) => -4.4,
            (> ' ' and < '\x7F') or '\n' or '\r' => -5.6,
            _ => -8,
        };

    private static double NumericLogProbability(char character) =>
        character switch
        {
            (>= '0' and <= '9') or ' ' => -2.5,
            '-' => -3,
            _ => -5.5,
        };
}
