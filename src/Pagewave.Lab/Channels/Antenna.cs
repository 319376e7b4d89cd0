using Pagewave.Dsp.Vectors;
using Pagewave.Protocols.Air;

namespace Pagewave.Lab.Channels;

/// <summary>What reaches the receiver, block by block: all paths together at a mean power of 1, and the noise.</summary>
internal sealed class Antenna
{
    public const int BlockSamples = 1024;

    /// <summary>Rayleigh's law passes three times its rms value once in 8000 samples.</summary>
    private const double GaussianPeak = 3;

    private readonly RadioChannel _channel;
    private readonly double _rateHz;
    private readonly List<(PathModulator Modulator, SlowGain[] Gains, float Amplitude)> _paths = [];
    private readonly List<(long FirstSample, float Amplitude)> _noiseLevels = [];
    private readonly GaussianNoise _noise;
    private readonly float[] _pathReal = Kernels.Allocate(BlockSamples);
    private readonly float[] _pathImaginary = Kernels.Allocate(BlockSamples);
    private int _noiseLevel;
    private long _sample;

    public Antenna(IEnumerable<SymbolRun> runs, RadioChannel channel, double sampleRateHz)
    {
        channel.Check();
        (_channel, _rateHz) = (channel, sampleRateHz);
        _noise = new GaussianNoise(Seeds.Derive(channel.Seed, -1), BlockSamples);
        double samples = 0;
        foreach (var run in runs)
        {
            // Noise at an Eb/N0 follows the bit rate from mode to mode.
            int bitsPerSecond = run.Mode.BitsPerSecond;
            float amplitude = (float)(Math.Sqrt(sampleRateHz / bitsPerSecond) / Amplitude(channel.EbN0DbAt(bitsPerSecond)));
            if (_noiseLevels.Count == 0 || _noiseLevels[^1].Amplitude != amplitude)
            {
                _noiseLevels.Add(((long)samples, amplitude));
            }

            samples += run.Seconds * sampleRateHz / (1 + (channel.ClockErrorPpm / 1e6));
        }

        SampleCount = (long)(samples + 1e-3);
        AddPaths(runs);
    }

    public long SampleCount { get; }

    /// <summary>An amplitude that the signal seldom passes.</summary>
    public double Peak =>
        (_paths.Sum(path => path.Amplitude) * (_channel.Fading is null ? 1 : GaussianPeak) * ShadowingPeak)
        + (GaussianPeak * _noiseLevels.Select(level => level.Amplitude).DefaultIfEmpty().Max());

    public float[] Real { get; } = Kernels.Allocate(BlockSamples);

    public float[] Imaginary { get; } = Kernels.Allocate(BlockSamples);

    private double ShadowingPeak => Amplitude(2 * (_channel.Shadowing?.SigmaDb ?? 0));

    /// <summary>Puts the next block in <see cref="Real"/> and <see cref="Imaginary"/>.</summary>
    /// <returns>How many samples of it belong to the signal; 0 at the end.</returns>
    public int Next()
    {
        int count = (int)Math.Clamp(SampleCount - _sample, 0, BlockSamples);
        if (count == 0)
        {
            return 0;
        }

        Real.AsSpan().Clear();
        Imaginary.AsSpan().Clear();
        foreach (var (modulator, gains, amplitude) in _paths)
        {
            modulator.Write(_pathReal, _pathImaginary);
            foreach (var gain in gains)
            {
                gain.Apply(_pathReal.AsSpan(0, BlockSamples), _pathImaginary.AsSpan(0, BlockSamples));
            }

            Kernels.Widest.Blend(Real, 1, _pathReal, amplitude, 0, 0, Real, BlockSamples);
            Kernels.Widest.Blend(Imaginary, 1, _pathImaginary, amplitude, 0, 0, Imaginary, BlockSamples);
        }

        for (int i = 0; i < _channel.DropOuts.Count; i++)
        {
            Silence(_channel.DropOuts[i]);
        }

        AddNoise();
        _sample += BlockSamples;
        return count;
    }

    private static double Amplitude(double db) => Math.Pow(10, db / 20);

    private static int InBlock(double position) => (int)Math.Clamp(Math.Round(position), 0, BlockSamples);

    private void AddPaths(IEnumerable<SymbolRun> runs)
    {
        IReadOnlyList<SignalPath> transmitters = _channel.Transmitters.Count > 0 ? _channel.Transmitters : [new SignalPath()];
        SignalPath[] echoes = [new SignalPath(PhaseDegrees: 0), .. _channel.Echoes];
        double total = Math.Sqrt(
            transmitters.Sum(path => Amplitude(2 * path.PowerDb)) * echoes.Sum(path => Amplitude(2 * path.PowerDb))
        );
        foreach (var (index, transmitter) in transmitters.Index())
        {
            int seed = Seeds.Derive(_channel.Seed, index);
            var random = new Random(seed);
            double degrees = transmitter.PhaseDegrees ?? (index == 0 ? 0 : 360 * random.NextDouble());
            foreach (var echo in echoes)
            {
                var path = new SignalPath(
                    transmitter.PowerDb + echo.PowerDb,
                    transmitter.DelaySeconds + echo.DelaySeconds,
                    transmitter.OffsetHz + echo.OffsetHz,
                    degrees + (echo.PhaseDegrees ?? 360 * random.NextDouble())
                );

                // A transmitter's echoes all lie in the same shadow, so theirs start from one seed.
                SlowGain?[] gains =
                [
                    _channel.Fading is { } fading ? SlowGain.Of(fading, _rateHz, random) : null,
                    _channel.Shadowing is { } shadow ? SlowGain.Of(shadow, _rateHz, new Random(Seeds.Derive(seed, 0))) : null,
                ];
                var modulator = new PathModulator(runs, _channel, path, _rateHz);
                _paths.Add((modulator, [.. gains.OfType<SlowGain>()], (float)(Amplitude(path.PowerDb) / total)));
            }
        }
    }

    private void Silence(DropOut dropOut)
    {
        double length = dropOut.Seconds * _rateHz;
        double period = (dropOut.EverySeconds * _rateHz) ?? double.PositiveInfinity;
        double start = (dropOut.StartSeconds * _rateHz) - _sample;
        start = start < 0 && dropOut.EverySeconds is not null ? start % period : start;
        for (; start < BlockSamples; start += period)
        {
            var gone = InBlock(start)..InBlock(start + length);
            Real.AsSpan(gone).Clear();
            Imaginary.AsSpan(gone).Clear();
        }
    }

    private void AddNoise()
    {
        if (_noiseLevels[0].Amplitude == 0)
        {
            return;
        }

        var amplitudes = _pathReal.AsSpan();
        amplitudes.Fill(_noiseLevels[_noiseLevel].Amplitude);
        while (_noiseLevel + 1 < _noiseLevels.Count && _noiseLevels[_noiseLevel + 1].FirstSample < _sample + BlockSamples)
        {
            var (firstSample, amplitude) = _noiseLevels[++_noiseLevel];
            amplitudes[(int)(firstSample - _sample)..].Fill(amplitude);
        }

        _noise.Add(amplitudes, Real, Imaginary, _pathImaginary);
    }
}
