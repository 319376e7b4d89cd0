using Pagewave.Protocols.Air;
using Pagewave.Protocols.Coding;

namespace Pagewave.Protocols.Ermes;

/// <summary>
/// An ERMES batch, in words of 30 bits sent highest bit first, two bits a symbol.
/// <code>
/// preamble, sync | system information (3) | initial addresses, terminators up to word 9 + 9k | messages, to word 153
/// </code>
/// Messages lie between delimiters, in blocks of nine interleaved words. Sixteen batches, one of each type, make a
/// subsequence of 12 s, and the last of them has four blocks more.
/// </summary>
internal static class ErmesFormat
{
    public const int Baud = 3125;
    public const double DeviationHz = 4687.5;
    public const int WordBits = 30;
    public const int DataBits = 18;
    public const int WordSymbols = WordBits / 2;
    public const int BlockWords = 9;
    public const int FirstAddressWord = 5;

    /// <summary>Up to where the first block may begin.</summary>
    public const int HeaderWords = 10;

    public const int BatchWords = 154;
    public const int LongBatchWords = 190;
    public const int BatchTypes = 16;
    public const double WordSeconds = (double)WordSymbols / Baud;
    public const double SubsequenceSeconds = 12;

    // These four are not codewords.
    public const uint Preamble = 0x08888888;
    public const uint Sync = 0x2288282A;
    public const uint Terminator = 0x24E188E4;
    public const uint Delimiter = 0x3579FBBB;

    /// <summary>An initial address that pages nobody. Its sixteen local addresses carry group messages.</summary>
    public const uint FillerAddress = (1 << DataBits) - 1;

    /// <summary>The shortened cyclic (30,18) code.</summary>
    public static readonly WordCode Code = new(WordBits, generator: 0x1ACD, parityBits: 0);

    /// <summary>Preamble and sync, as +1 for a one and -1 for a zero.</summary>
    public static readonly float[] SyncSigns = KnownBits.FromHex((((ulong)Preamble << WordBits) | Sync).ToString("X15", null));

    public static uint Data(uint word) => word >> (WordBits - DataBits);

    /// <summary>The nine words on the air for a block: the first bit of all nine, then the second, and so on.</summary>
    public static uint[] Interleave(uint[] block)
    {
        uint[] air = new uint[BlockWords];
        for (int n = 0; n < BlockWords * WordBits; n++)
        {
            air[n / WordBits] = (air[n / WordBits] << 1) | ((block[n % BlockWords] >> (WordBits - 1 - (n / BlockWords))) & 1);
        }

        return air;
    }

    public static SymbolRun Symbols(IEnumerable<uint> airWords) =>
        new(ErmesProtocol.Mode, Baud, DeviationHz, [.. airWords.SelectMany(Levels)]);

    private static IEnumerable<sbyte> Levels(uint word) =>
        Enumerable
            .Range(1, WordSymbols)
            .Select(i => SymbolRun.FourLevel(Bits.IsSet(word, WordBits + 1 - (2 * i)), Bits.IsSet(word, WordBits - (2 * i))));
}
