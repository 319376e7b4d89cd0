using System.Runtime.CompilerServices;
using Pagewave.Dsp.Vectors;
using Pagewave.Protocols.Air;
using Pagewave.Radio.Transmission;

namespace Pagewave.Lab.Channels;

/// <summary>
/// The signal on one path, at amplitude 1 before its gains. Each path has a modulator of its own, which is asked for the
/// phase at the instants of sending, so delay and clock error are exact and need no interpolation.
/// </summary>
internal sealed class PathSignal(
    IEnumerable<SymbolRun> runs,
    RadioChannel channel,
    SignalPath path,
    double sampleRateHz,
    SlowGain[] gains
)
{
    private readonly Modulator _modulator = new(runs);

    /// <summary>Writes the block that starts at a sample. Blocks come in order, and spans are padded as for kernels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(long firstSample, Span<float> real, Span<float> imaginary, Span<bool> keyed)
    {
        double period = 1 / sampleRateHz;
        double pace = 1 + (channel.ClockErrorPpm / 1e6);
        double carrierHz = channel.CarrierErrorHz + path.OffsetHz;
        double startTurns = (path.PhaseDegrees ?? 0) / 360;
        double deviation = channel.DeviationFactor;
        double delaySeconds = path.DelaySeconds;
        for (int i = 0; i < keyed.Length; i++)
        {
            double seconds = (firstSample + i) * period;
            (double turns, keyed[i]) = _modulator.At((seconds - delaySeconds) * pace);
            turns = (turns * deviation) + (carrierHz * seconds) + startTurns;
            imaginary[i] = (float)(turns - Math.Floor(turns));
        }

        Kernels.Widest.Phasors(imaginary, 1, real, imaginary, keyed.Length);
        for (int i = keyed.IndexOf(false); i >= 0 && i < keyed.Length; i++)
        {
            (real[i], imaginary[i]) = keyed[i] ? (real[i], imaginary[i]) : (0, 0);
        }

        foreach (var gain in gains)
        {
            gain.Apply(real[..keyed.Length], imaginary[..keyed.Length]);
        }
    }
}
