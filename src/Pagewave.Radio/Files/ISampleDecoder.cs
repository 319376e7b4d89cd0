namespace Pagewave.Radio.Files;

/// <summary>A stream of floats, the channels interleaved.</summary>
internal interface ISampleDecoder
{
    /// <summary>See <see cref="SignalReader.Warning"/>.</summary>
    string? Warning { get; }

    /// <summary>Reads whole samples of all channels, and returns the number of floats; 0 at the end.</summary>
    int Read(Span<float> samples);
}
