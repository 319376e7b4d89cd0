using System.Numerics;
using Pagewave.Protocols.Air;
using Pagewave.Radio;
using Pagewave.Radio.Transmission;

namespace Pagewave.Tests.Support;

/// <summary>What happens to a signal between the transmitter and the decoder. The default is clean IQ.</summary>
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

    public float[] Carry(IEnumerable<SymbolRun> runs)
    {
        var random = new Random(Seed);
        var (direct, echo, noise) = (new Modulator(runs), new Modulator(runs), new WhiteNoise(EbN0Db, Seed));
        var paths = Enumerable
            .Range(0, 16)
            .Select(k => (Hz: DopplerHz * Math.Cos(Math.Tau * (k + random.NextDouble()) / 16), Turns: random.NextDouble()))
            .ToArray();
        double rateHz = Format.SampleRateHz;
        var iq = new Complex[(int)(runs.Sum(run => run.Seconds) * rateHz)];
        var fade = Complex.One;
        for (int n = 0; n < iq.Length; n++)
        {
            double seconds = n / rateHz,
                sent = seconds * (1 + (ClockPpm / 1e6));
            var value = Radiated(direct, sent);
            if (EchoSeconds > 0)
            {
                value = (value + (0.891 * Radiated(echo, sent - EchoSeconds) * Turn(BeatHz * seconds))) / double.Hypot(1, 0.891);
            }

            if (DopplerHz > 0 && n % 4 == 0)
            {
                fade = paths.Aggregate(Complex.Zero, (sum, path) => sum + Turn((path.Hz * seconds) + path.Turns)) / 4;
            }

            iq[n] = (value * fade * Turn(CarrierHz * seconds)) + noise.Next(rateHz, direct.BitsPerSecond);
        }

        return Audio
            ? Discriminate(iq, rateHz)
            : [.. iq.SelectMany(value => new[] { (float)value.Real, (float)value.Imaginary })];
    }

    private static Complex Turn(double turns) => Complex.FromPolarCoordinates(1, Math.Tau * turns);

    private Complex Radiated(Modulator modulator, double seconds) =>
        modulator.At(seconds) is (var turns, true) ? Turn(turns * Deviation) : 0;

    private float[] Discriminate(Complex[] iq, double rateHz)
    {
        float[] audio = new float[iq.Length];
        double offset = 0,
            smooth = 0,
            kept = Math.Exp(-1 / (DeEmphasisSeconds * rateHz));
        for (int n = 1; n < iq.Length; n++)
        {
            double value = ((iq[n] * Complex.Conjugate(iq[n - 1])).Phase / 5) - offset;
            offset += value * Math.Tau * DcBlockHz / rateHz;
            audio[n] = (float)(smooth = double.Lerp(value, smooth, kept));
        }

        return audio;
    }
}
