using Pagewave.Radio;

namespace Pagewave.Terminal.Air;

/// <summary>Where the signal goes.</summary>
internal interface IAirOutput : IDisposable
{
    SignalFormat Format { get; }

    /// <summary>Whether samples that come late are lost to the air, as on a sound card.</summary>
    bool IsLive { get; }

    /// <summary>How long after they are written samples reach the air.</summary>
    TimeSpan Latency { get; }

    /// <param name="samples">The next block.</param>
    /// <param name="isSilence">Whether an output with a clock of its own may lengthen or shorten it.</param>
    void Write(ReadOnlySpan<float> samples, bool isSilence);
}
