using Pagewave.Dsp.Vectors;

namespace Pagewave.Radio.Reception.Audio;

/// <summary>Undoes an <see cref="AudioFilterModel"/> on a window of audio, and sums the result into a phase.</summary>
internal sealed class AudioEqualizer(Signal signal)
{
    private readonly float[] _frequency = Kernels.Allocate(signal.WindowSamples);
    private readonly float[] _sums = Kernels.Allocate(signal.WindowSamples + 1);
    private int _count;

    /// <summary>The equalised audio of the last window.</summary>
    public ReadOnlySpan<float> Frequency => _frequency.AsSpan(0, _count);

    /// <summary>The running sum of the equalised audio less <paramref name="offset"/>, valid until the next call.</summary>
    /// <param name="model">The filters to undo. The sum and the ramp in its formula start at <paramref name="start"/>.</param>
    /// <param name="offset">A constant to take away, which keeps the sum small enough for single precision.</param>
    /// <param name="start">The first sample.</param>
    /// <param name="count">The number of samples.</param>
    public ReadOnlySpan<float> Phase(AudioFilterModel model, double offset, long start, int count)
    {
        var kernels = Kernels.Widest;
        var audio = signal.Real.From(start);
        float lag = (float)model.LagSamples;
        _count = count;
        kernels.Blend(audio, 1 + lag, signal.Real.From(start - 1), -lag, (float)-offset, (float)model.Drift, _frequency, count);
        if (model.Droop > 0)
        {
            kernels.RunningSum(audio, _sums, count);
            kernels.Blend(_frequency, 1, _sums, (float)model.Droop, 0, 0, _frequency, count);
        }

        kernels.RunningSum(_frequency, _sums, count);
        return _sums;
    }

    /// <summary>
    /// How much higher the equalised audio is when its sum and ramp start at <paramref name="from"/> rather than
    /// <paramref name="to"/>.
    /// </summary>
    public double Carried(AudioFilterModel model, long from, long to)
    {
        if (model.Droop == 0 || Math.Min(from, to) < signal.Real.Oldest)
        {
            return 0;
        }

        double sum = 0;
        for (long start = Math.Min(from, to), end = Math.Max(from, to), count; start < end; start += count)
        {
            count = Math.Min(end - start, signal.WindowSamples);
            Kernels.Widest.RunningSum(signal.Real.From(start), _sums, (int)count);
            sum += _sums[count];
        }

        return (Math.Sign(to - from) * model.Droop * sum) + (model.Drift * (to - from));
    }
}
