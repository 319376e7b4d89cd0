namespace Pagewave.Protocols.Air;

/// <summary>Symbols to send at one rate. Levels run from -3 to +3, where 3 is the full deviation; 0 is carrier off.</summary>
internal sealed record SymbolRun(PagingMode Mode, int Baud, double DeviationHz, sbyte[] Levels)
{
    public double Seconds => (double)Levels.Length / Baud;

    public static sbyte TwoLevel(bool high) => (sbyte)(high ? 3 : -3);

    /// <summary>The Gray code of four-level FSK: the first bit is the sign, and the second says "inner level".</summary>
    public static sbyte FourLevel(bool high, bool inner) => (sbyte)((high ? 1 : -1) * (inner ? 1 : 3));
}
