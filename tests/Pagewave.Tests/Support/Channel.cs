using Pagewave.Lab.Channels;
using Pagewave.Protocols.Air;
using Pagewave.Radio;

namespace Pagewave.Tests.Support;

/// <summary>Shorthand for a <see cref="RadioChannel"/> and the audio filters after it. The default is clean IQ.</summary>
internal sealed record Channel
{
    public bool Audio { get; init; }

    public double? RateHz { get; init; }

    public double EbN0Db { get; init; } = 60;

    public double CarrierHz { get; init; }

    public double ClockPpm { get; init; }

    /// <summary>A factor on the deviation; negative turns the signal upside down.</summary>
    public double Deviation { get; init; } = 1;

    /// <summary>Rayleigh fading.</summary>
    public double DopplerHz { get; init; }

    /// <summary>A second transmitter, 1 dB down.</summary>
    public double EchoSeconds { get; init; }

    public double BeatHz { get; init; } = 11;

    public double DcBlockHz { get; init; }

    public double DeEmphasisSeconds { get; init; }

    public int Seed { get; init; } = 1;

    public SignalFormat Format => new(Audio ? SignalKind.Audio : SignalKind.Iq, RateHz ?? (Audio ? 24_000 : 32_000));

    public Heard Hear(IEnumerable<Page> pages) => Heard.From(Carry(pages), Format);

    public float[] Carry(IEnumerable<Page> pages, EncodeOptions? options = null) =>
        Carry(Transmitter.Layout(pages, options ?? new EncodeOptions()));

    /// <summary>IQ has a signal of power 1, and audio 0.2 for each radian that the phase turns in a sample.</summary>
    public float[] Carry(IEnumerable<SymbolRun> runs)
    {
        var radio = new RadioChannel
        {
            EbN0Db = EbN0Db,
            CarrierErrorHz = CarrierHz,
            ClockErrorPpm = ClockPpm,
            DeviationFactor = Deviation,
            Fading = DopplerHz > 0 ? new Fading(DopplerHz) : null,
            Transmitters = EchoSeconds > 0 ? [new(), new(-1, EchoSeconds, BeatHz, PhaseDegrees: 0)] : [],
            Seed = Seed,
        };
        var signal = new ChannelSignal(runs, Format, radio);
        float[] samples = new float[signal.SampleCount * Format.FloatsPerSample];
        signal.Read(samples);
        float scale = (Audio ? MathF.Tau / 5 : 1) / signal.Gain;
        samples = Array.ConvertAll(samples, sample => sample * scale);
        return Audio ? ThroughAudioFilters(samples) : samples;
    }

    private float[] ThroughAudioFilters(float[] audio)
    {
        double rateHz = Format.SampleRateHz;
        var (offset, smooth, kept) = (0.0, 0.0, Math.Exp(-1 / (DeEmphasisSeconds * rateHz)));
        for (int n = 0; n < audio.Length; n++)
        {
            double value = audio[n] - offset;
            offset += value * Math.Tau * DcBlockHz / rateHz;
            audio[n] = (float)(smooth = double.Lerp(value, smooth, kept));
        }

        return audio;
    }
}
