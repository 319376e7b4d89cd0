namespace Pagewave.Lab.Bert.Captures;

/// <summary>Several channels recorded together, as rows of a time and a value for each channel.</summary>
internal interface ICapture : IDisposable
{
    int Channels { get; }

    /// <summary>Whether a value moves smoothly to the next, as in audio, rather than jumping at the next row's time.</summary>
    bool IsSmooth { get; }

    /// <summary>Reads the rows at hand, with their channels interleaved. Returns how many, or 0 at the end.</summary>
    int Read(Span<double> timesS, Span<float> values);
}
