using Pagewave.Protocols.Coding;

namespace Pagewave.Protocols.Pocsag;

/// <summary>A received word and where it lay.</summary>
internal readonly record struct PlacedWord(SoftWord Word, int PlaceInBatch, double OffsetSeconds, double SnrDb)
{
    private const double WeakSnrDb = 10;
    private const float WeakDoubtExponent = 0.65f;

    /// <summary>
    /// The probability that the word is wrong. The detectors of a weak signal err on neighbouring bits together, and
    /// with no interleaving those share a word, so its own doubt is then too low. Its neighbours may raise it further.
    /// </summary>
    public float Doubt { get; init; } = SnrDb < WeakSnrDb ? MathF.Pow(Word.Doubt, WeakDoubtExponent) : Word.Doubt;
}
