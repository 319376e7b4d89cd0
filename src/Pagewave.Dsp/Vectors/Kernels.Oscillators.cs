using System.Runtime.CompilerServices;

namespace Pagewave.Dsp.Vectors;

internal abstract partial class Kernels
{
    /// <summary>real[i] + j imaginary[i] = exp(2 pi j * gain * turns[i]), within 2e-4.</summary>
    public abstract void Phasors(ReadOnlySpan<float> turns, float gain, Span<float> real, Span<float> imaginary, int count);

    /// <summary>Shifts a signal down in frequency: multiplies sample i by exp(-2 pi j * turnsPerSample * i).</summary>
    public abstract void Mix(
        ReadOnlySpan<float> real,
        ReadOnlySpan<float> imaginary,
        double turnsPerSample,
        Span<float> mixedReal,
        Span<float> mixedImaginary,
        int count
    );
}

internal sealed partial class Kernels<T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Phasors(ReadOnlySpan<float> turns, float gain, Span<float> real, Span<float> imaginary, int count)
    {
        CheckRoom(count, Math.Min(turns.Length, Math.Min(real.Length, imaginary.Length)));
        for (int i = 0; i < count; i += T.Count)
        {
            var phase = T.Load(turns, i) * T.Of(gain);
            T.Store(CosineOfTurns(phase), real, i);
            T.Store(CosineOfTurns(phase - T.Of(0.25f)), imaginary, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Mix(
        ReadOnlySpan<float> real,
        ReadOnlySpan<float> imaginary,
        double turnsPerSample,
        Span<float> mixedReal,
        Span<float> mixedImaginary,
        int count
    )
    {
        CheckRoom(count, Math.Min(Math.Min(real.Length, imaginary.Length), Math.Min(mixedReal.Length, mixedImaginary.Length)));
        var phase = T.Indexes * T.Of((float)turnsPerSample);
        T cos = CosineOfTurns(phase),
            sin = CosineOfTurns(phase - T.Of(0.25f));
        var (sinStep, cosStep) = double.SinCosPi(2 * turnsPerSample * T.Count);
        T stepCos = T.Of((float)cosStep),
            stepSin = T.Of((float)sinStep),
            minusStepSin = T.Of((float)-sinStep);
        for (int i = 0; i < count; i += T.Count)
        {
            T x = T.Load(real, i),
                y = T.Load(imaginary, i);
            T.Store(T.MultiplyAdd(x, cos, y * sin), mixedReal, i);
            T.Store((y * cos) - (x * sin), mixedImaginary, i);
            var nextCos = T.MultiplyAdd(cos, stepCos, sin * minusStepSin);
            sin = T.MultiplyAdd(sin, stepCos, cos * stepSin);
            cos = nextCos;
        }
    }

    /// <summary>Folds the angle into a quarter turn either side of a zero crossing, where a short sine series holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T CosineOfTurns(T turns)
    {
        var angle = (T.Of(0.25f) - T.Abs(turns - T.Round(turns))) * T.Of(MathF.Tau);
        var square = angle * angle;
        var series = T.MultiplyAdd(square, T.Of(-1f / 5040), T.Of(1f / 120));
        return angle * T.MultiplyAdd(square, T.MultiplyAdd(square, series, T.Of(-1f / 6)), T.Of(1));
    }
}
