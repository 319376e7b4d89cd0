using Pagewave.Dsp;
using Pagewave.Dsp.Vectors;

namespace Pagewave.Radio.Reception.Search;

/// <summary>
/// Real signals that rise and fall with the transmitter's frequency, in which sync words are sought.
/// Audio is one already. IQ gives three, from quadrature discriminators tuned low, centred and high:
/// each hears half the noise of one that spans all the tuning errors.
/// </summary>
internal sealed class FrequencyTracks
{
    private const double SpacingHz = 2700;
    private const double HalfBandHz = 7200;
    private const int FilterTaps = 11;
    private const int LevelTaps = 32;

    private readonly Signal _signal;
    private readonly float[] _filter = new float[FilterTaps];
    private readonly float[] _levelFilter = new float[LevelTaps];
    private readonly float[][] _scratch = [];

    public FrequencyTracks(Signal signal)
    {
        _signal = signal;
        Tracks = signal.IsAudio ? [signal.Real] : [signal.NewHistory(), signal.NewHistory(), signal.NewHistory()];
        if (!signal.IsAudio)
        {
            LowPass.Design(_filter, HalfBandHz / signal.RateHz, attenuationDb: 30);
            Array.Fill(_levelFilter, 1f / LevelTaps);
            _scratch = Kernels.Allocate(4, signal.WindowSamples);
        }
    }

    public SampleHistory[] Tracks { get; }

    public long End => Tracks[0].End;

    /// <summary>Brings the tracks up to the newest samples, less the reach of their filters.</summary>
    public void Update()
    {
        const int Reach = (FilterTaps + LevelTaps) / 2;
        long start = End;
        int count = (int)(_signal.End - Reach - 2 - start);
        if (_signal.Imaginary is not { } imaginary || count <= 0)
        {
            return;
        }

        var kernels = Kernels.Widest;
        var (a, b, i, q) = (_scratch[0], _scratch[1], _scratch[2], _scratch[3]);
        for (int track = 0; track < Tracks.Length; track++)
        {
            int filtered = count + LevelTaps;
            double turnsPerSample = (track - 1) * SpacingHz / _signal.RateHz;
            kernels.Mix(
                _signal.Real.From(start - Reach),
                imaginary.From(start - Reach),
                turnsPerSample,
                a,
                b,
                filtered + FilterTaps
            );
            kernels.Filter(a, _filter, i, filtered);
            kernels.Filter(b, _filter, q, filtered);

            // Dividing by the power nearby keeps a fade's strong part from drowning the rest of a word.
            kernels.ProductSum(i, i, 1, q, q, a, filtered);
            kernels.Filter(a, _levelFilter, b, count);
            var output = Tracks[track].Extend(count);
            const int Now = LevelTaps / 2;
            kernels.ProductSum(q.AsSpan(Now + 1), i.AsSpan(Now), -1, i.AsSpan(Now + 1), q.AsSpan(Now), output, count);
            kernels.Divide(output, b, count);
        }
    }
}
