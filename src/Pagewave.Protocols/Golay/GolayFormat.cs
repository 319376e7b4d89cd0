using Pagewave.Protocols.Coding;

namespace Pagewave.Protocols.Golay;

/// <summary>
/// The Golay Sequential Code on the air, in ticks of 1/600 s. A one is the higher tone, and words go lowest bit first.
/// <code>
/// preamble     comma (28 alternating ticks) | one of ten Golay words, 18 times, two ticks a bit
/// pair         comma | Golay word | one tick | Golay word              the start code, an address, the activation code
/// data block   one tick | eight BCH(15,7) words, interleaved, one tick a bit
/// </code>
/// After the start code everything comes in slots of 121 ticks. Ticks are given as +1 and -1.
/// </summary>
internal static class GolayFormat
{
    public const int Baud = 600;
    public const double DeviationHz = 4500;
    public const double NarrowDeviationHz = 1000;
    public const int SlotTicks = 121;
    public const int CommaTicks = 28;
    public const int WordBits = 23;
    public const int WordTicks = 2 * WordBits;
    public const int PreambleRepeats = 18;
    public const int BatchSlots = 16;
    public const int DataWords = 8;
    public const int DataWordBits = 15;
    public const int ValueBits = 7;
    public const uint ValueMask = (1 << ValueBits) - 1;

    /// <summary>A block's seven values hold this many bits of text, then a flag that says another block follows.</summary>
    public const int TextBits = 48;

    /// <summary>The information of a word and of its complement add up to this.</summary>
    public const int AllOnes = 4095;

    private const int StartValue = 713;
    private const int ActivationValue = 2563;

    public static float[] StartCode { get; } = Pair(Word(StartValue), Word(AllOnes - StartValue));

    public static float[] ActivationCode { get; } = Pair(Word(ActivationValue), Word(AllOnes - ActivationValue));

    private static ReadOnlySpan<int> PreambleValues => [2030, 1628, 3198, 647, 191, 3315, 1949, 2540, 1560, 2335];

    /// <summary>Golay (23,12).</summary>
    public static uint Word(int value) => (uint)value | (WordCode.Remainder((uint)value << 11, 0xC75) << 12);

    /// <summary>BCH (15,7).</summary>
    public static uint DataWord(uint value) => value | (WordCode.Remainder(value << 8, 0x117) << ValueBits);

    public static uint PreambleWord(int number, bool batch) =>
        Word(batch ? AllOnes - PreambleValues[number] : PreambleValues[number]);

    /// <summary>The ten words of single calls, then their complements, which announce batches.</summary>
    public static uint[] PreambleWords() => [.. Enumerable.Range(0, 20).Select(i => PreambleWord(i % 10, batch: i >= 10))];

    public static float[] Comma(int ticks, float first) =>
        [.. Enumerable.Range(0, ticks).Select(i => i % 2 == 0 ? first : -first)];

    public static float[] Preamble(uint word, int times)
    {
        float[] ticks = new float[CommaTicks + (times * WordTicks)];
        for (int i = 0; i < ticks.Length; i++)
        {
            ticks[i] = i < CommaTicks ? Tick(word, 0) * (i % 2 == 0 ? 1 : -1) : Tick(word, (i - CommaTicks) % WordTicks / 2);
        }

        return ticks;
    }

    public static float[] Repeated(uint word, int times) => Preamble(word, times)[CommaTicks..];

    public static float[] Pair(uint first, uint second)
    {
        // A comma's last tick is the opposite of the bit after it, and so is the one between the words.
        float[] ticks = new float[SlotTicks];
        Preamble(first, 1).CopyTo(ticks, 0);
        Array.Copy(Preamble(second, 1), CommaTicks - 1, ticks, CommaTicks + WordTicks, WordTicks + 1);
        return ticks;
    }

    public static float[] DataBlock(uint[] words) =>
        [-Tick(words[0], 0), .. Enumerable.Range(0, SlotTicks - 1).Select(i => Tick(words[i % DataWords], i / DataWords))];

    /// <summary>The eighth value of a data block, from the words of the other seven.</summary>
    public static uint Checksum(ReadOnlySpan<uint> words)
    {
        uint sum = 0;
        foreach (uint word in words[..(DataWords - 1)])
        {
            sum += word;
        }

        return sum & ValueMask;
    }

    private static float Tick(uint word, int bit) => Bits.IsSet(word, bit) ? 1 : -1;
}
