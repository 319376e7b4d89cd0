using System.Runtime.CompilerServices;

namespace Pagewave.Dsp.Vectors;

internal abstract partial class Kernels
{
    /// <summary>
    /// One pass of Stockham's FFT over <paramref name="stride"/> interleaved transforms, a whole number of vectors.
    /// The radix is 2, 3 or 4, and each butterfly has one twiddle for each output but its first.
    /// </summary>
    public abstract void Butterflies(
        int radix,
        int stride,
        ReadOnlySpan<ComplexF> twiddles,
        SplitComplex source,
        SplitComplex destination
    );

    /// <summary>Multiplies by the twiddles, and turns <see cref="Lanes"/> rows of this length into columns.</summary>
    public abstract void TwiddleAndTranspose(int rowLength, SplitComplex twiddles, SplitComplex source, SplitComplex destination);

    /// <summary>Parts I and Q, as <see cref="CopyFinite"/> copies. Needs no padding.</summary>
    public abstract void Deinterleave(ReadOnlySpan<float> pairs, Span<float> real, Span<float> imaginary);

    /// <summary>
    /// powers[i] += |X[i + 1] - (X[i] + X[i + 2]) / 2|²: the power of bin i + 1 had the samples been given a Hann window.
    /// </summary>
    public abstract void AddHannPowers(SplitComplex spectrum, Span<float> powers, int count);

    /// <summary>values[i] *= gains[i].</summary>
    public abstract void Multiply(Span<float> values, ReadOnlySpan<float> gains, int count);
}

internal sealed partial class Kernels<T>
{
    public override void Butterflies(
        int radix,
        int stride,
        ReadOnlySpan<ComplexF> twiddles,
        SplitComplex source,
        SplitComplex destination
    )
    {
        int gap = stride * twiddles.Length / (radix - 1);
        ArgumentOutOfRangeException.ThrowIfNotEqual(stride % T.Count, 0);
        CheckRoom(radix * gap, Math.Min(source.Real.Count, destination.Real.Count));
        switch (radix)
        {
            case 2:
                Radix2(stride, gap, twiddles, source.Real, source.Imaginary, destination.Real, destination.Imaginary);
                break;
            case 3:
                Radix3(stride, gap, twiddles, source.Real, source.Imaginary, destination.Real, destination.Imaginary);
                break;
            case 4:
                Radix4(stride, gap, twiddles, source.Real, source.Imaginary, destination.Real, destination.Imaginary);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(radix));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void TwiddleAndTranspose(int rowLength, SplitComplex twiddles, SplitComplex source, SplitComplex destination)
    {
        CheckRoom(rowLength * T.Count, Math.Min(twiddles.Real.Count, Math.Min(source.Real.Count, destination.Real.Count)));
        ReadOnlySpan<float> real = source.Real,
            imaginary = source.Imaginary,
            cosines = twiddles.Real,
            sines = twiddles.Imaginary;
        Span<float> outReal = destination.Real,
            outImaginary = destination.Imaginary;
        int tile = T.Count * T.Count;
        Span<float> tiles = stackalloc float[3 * tile];
        Span<float> realTile = tiles[..tile],
            imaginaryTile = tiles.Slice(tile, tile),
            spare = tiles[(2 * tile)..];
        for (int column = 0; column < rowLength; column += T.Count)
        {
            for (int row = 0, at = column; row < T.Count; row++, at += rowLength)
            {
                var value = ComplexLanes<T>.Load(real, imaginary, at) * ComplexLanes<T>.Load(cosines, sines, at);
                value.Store(realTile, imaginaryTile, row * T.Count);
            }

            Transpose(realTile, spare, outReal[(column * T.Count)..]);
            Transpose(imaginaryTile, spare, outImaginary[(column * T.Count)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Deinterleave(ReadOnlySpan<float> pairs, Span<float> real, Span<float> imaginary)
    {
        int count = pairs.Length / 2,
            i = 0;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Math.Min(real.Length, imaginary.Length));
        for (var limit = T.Of(LargestSample); i <= count - T.Count; i += T.Count)
        {
            var (evens, odds) = T.Unzip(T.Load(pairs, 2 * i), T.Load(pairs, (2 * i) + T.Count));
            T.Store(T.ZeroUnlessBelow(evens, limit), real, i);
            T.Store(T.ZeroUnlessBelow(odds, limit), imaginary, i);
        }

        for (; i < count; i++)
        {
            (real[i], imaginary[i]) = (Finite(pairs[2 * i]), Finite(pairs[(2 * i) + 1]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddHannPowers(SplitComplex spectrum, Span<float> powers, int count)
    {
        CheckRoom(count, Math.Min(spectrum.Real.Count - 2, powers.Length));
        ReadOnlySpan<float> real = spectrum.Real,
            imaginary = spectrum.Imaginary;
        var minusHalf = T.Of(-0.5f);
        for (int i = 0; i < count; i += T.Count)
        {
            T x = T.MultiplyAdd(T.Load(real, i) + T.Load(real, i + 2), minusHalf, T.Load(real, i + 1)),
                y = T.MultiplyAdd(T.Load(imaginary, i) + T.Load(imaginary, i + 2), minusHalf, T.Load(imaginary, i + 1));
            T.Store(T.MultiplyAdd(x, x, T.MultiplyAdd(y, y, T.Load(powers, i))), powers, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Multiply(Span<float> values, ReadOnlySpan<float> gains, int count)
    {
        CheckRoom(count, Math.Min(values.Length, gains.Length));
        for (int i = 0; i < count; i += T.Count)
        {
            T.Store(T.Load(values, i) * T.Load(gains, i), values, i);
        }
    }

    /// <summary>
    /// Dealing a square out into evens and odds turns its index by one bit, so enough rounds swap row and column.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose(Span<float> square, Span<float> spare, Span<float> destination)
    {
        int half = T.Count * T.Count / 2;
        for (int left = T.Count; left > 1; left /= 2)
        {
            var target = left == 2 ? destination : spare;
            for (int i = 0; i < half; i += T.Count)
            {
                var (evens, odds) = T.Unzip(T.Load(square, 2 * i), T.Load(square, (2 * i) + T.Count));
                T.Store(evens, target, i);
                T.Store(odds, target, half + i);
            }

            spare = square;
            square = target;
        }
    }
}
