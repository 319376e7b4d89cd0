using System.Runtime.CompilerServices;

namespace Pagewave.Dsp.Vectors;

internal abstract partial class Kernels
{
    /// <summary>The sum of first[i] * second[i] over the length of <paramref name="first"/>. Needs no padding.</summary>
    public abstract float Dot(ReadOnlySpan<float> first, ReadOnlySpan<float> second);

    /// <summary>destination[i] = the sum over k of taps[k] * source[i + k].</summary>
    public abstract void Filter(ReadOnlySpan<float> source, ReadOnlySpan<float> taps, Span<float> destination, int count);

    /// <summary>
    /// The sum over i below count of z[i + lag] * conj(z[i]). The signal must be zero for a padding's length past
    /// count.
    /// </summary>
    public abstract ComplexF LagProduct(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary, int lag, int count);

    /// <summary>
    /// coefficients[i] = Pearson's correlation of the values source[i + offsets[k]] with the pattern, whose
    /// weights must sum to 0 and their squares to 1. Offsets rise. Values that hardly vary give about 0.
    /// </summary>
    public abstract void Correlate(
        ReadOnlySpan<float> source,
        ReadOnlySpan<int> offsets,
        ReadOnlySpan<float> weights,
        Span<float> coefficients,
        int count
    );
}

internal sealed partial class Kernels<T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override float Dot(ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        second = second[..first.Length];
        var sums = T.Of(0);
        int i = 0;
        for (; i <= first.Length - T.Count; i += T.Count)
        {
            sums = T.MultiplyAdd(T.Load(first, i), T.Load(second, i), sums);
        }

        float sum = T.Sum(sums);
        for (; i < first.Length; i++)
        {
            sum += first[i] * second[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Filter(ReadOnlySpan<float> source, ReadOnlySpan<float> taps, Span<float> destination, int count)
    {
        CheckRoom(count, Math.Min(source.Length - taps.Length + 1, destination.Length));
        for (int i = 0; i < count; i += 2 * T.Count)
        {
            T near = T.Of(0),
                far = near;
            for (int k = 0; k < taps.Length; k++)
            {
                var tap = T.Of(taps[k]);
                near = T.MultiplyAdd(T.Load(source, i + k), tap, near);
                far = T.MultiplyAdd(T.Load(source, i + k + T.Count), tap, far);
            }

            T.Store(near, destination, i);
            T.Store(far, destination, i + T.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ComplexF LagProduct(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary, int lag, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(lag);
        CheckRoom(count, Math.Min(real.Length, imaginary.Length));
        T realReal = T.Of(0),
            imaginaryImaginary = realReal,
            imaginaryReal = realReal,
            realImaginary = realReal;
        for (int i = 0; i < count - lag; i += T.Count)
        {
            T x = T.Load(real, i),
                y = T.Load(imaginary, i),
                laterX = T.Load(real, i + lag),
                laterY = T.Load(imaginary, i + lag);
            realReal = T.MultiplyAdd(laterX, x, realReal);
            imaginaryImaginary = T.MultiplyAdd(laterY, y, imaginaryImaginary);
            imaginaryReal = T.MultiplyAdd(laterY, x, imaginaryReal);
            realImaginary = T.MultiplyAdd(laterX, y, realImaginary);
        }

        return new ComplexF(T.Sum(realReal + imaginaryImaginary), T.Sum(imaginaryReal - realImaginary));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Correlate(
        ReadOnlySpan<float> source,
        ReadOnlySpan<int> offsets,
        ReadOnlySpan<float> weights,
        Span<float> coefficients,
        int count
    )
    {
        CheckRoom(count, Math.Min(source.Length - offsets[^1], coefficients.Length));
        weights = weights[..offsets.Length];

        // A little of the mean stays in the variance, so that rounding on a steady input is not taken for a signal.
        T meanShare = T.Of(0.9999f / offsets.Length),
            tiny = T.Of(1e-30f);
        for (int i = 0; i < count; i += 2 * T.Count)
        {
            // Two vectors at a time keep the multipliers busy while each sum waits for its last step.
            T match = T.Of(0),
                sum = match,
                squares = match,
                farMatch = match,
                farSum = match,
                farSquares = match;
            for (int k = 0; k < offsets.Length; k++)
            {
                int at = i + offsets[k];
                T weight = T.Of(weights[k]),
                    near = T.Load(source, at),
                    far = T.Load(source, at + T.Count);
                match = T.MultiplyAdd(near, weight, match);
                farMatch = T.MultiplyAdd(far, weight, farMatch);
                squares = T.MultiplyAdd(near, near, squares);
                farSquares = T.MultiplyAdd(far, far, farSquares);
                sum += near;
                farSum += far;
            }

            T.Store(match / T.Sqrt(T.Max(squares - (sum * sum * meanShare), tiny)), coefficients, i);
            T.Store(farMatch / T.Sqrt(T.Max(farSquares - (farSum * farSum * meanShare), tiny)), coefficients, i + T.Count);
        }
    }
}
