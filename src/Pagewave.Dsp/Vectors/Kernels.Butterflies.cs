using System.Runtime.CompilerServices;

namespace Pagewave.Dsp.Vectors;

// A butterfly's inputs lie a gap apart, and its outputs a stride apart.
internal sealed partial class Kernels<T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Radix2(
        int stride,
        int gap,
        ReadOnlySpan<ComplexF> twiddles,
        ReadOnlySpan<float> real,
        ReadOnlySpan<float> imaginary,
        Span<float> outReal,
        Span<float> outImaginary
    )
    {
        for (int from = 0, to = 0, next = 0; from < gap; to += stride, next++)
        {
            var twiddle = ComplexLanes<T>.Of(twiddles[next]);
            for (int end = from + stride; from < end; from += T.Count, to += T.Count)
            {
                ComplexLanes<T> a = ComplexLanes<T>.Load(real, imaginary, from),
                    b = ComplexLanes<T>.Load(real, imaginary, from + gap);
                (a + b).Store(outReal, outImaginary, to);
                ((a - b) * twiddle).Store(outReal, outImaginary, to + stride);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Radix3(
        int stride,
        int gap,
        ReadOnlySpan<ComplexF> twiddles,
        ReadOnlySpan<float> real,
        ReadOnlySpan<float> imaginary,
        Span<float> outReal,
        Span<float> outImaginary
    )
    {
        T half = T.Of(0.5f),
            sineOfThird = T.Of(MathF.Sqrt(3) / 2);
        for (int from = 0, to = 0, next = 0; from < gap; to += 2 * stride, next += 2)
        {
            ComplexLanes<T> first = ComplexLanes<T>.Of(twiddles[next]),
                second = ComplexLanes<T>.Of(twiddles[next + 1]);
            for (int end = from + stride; from < end; from += T.Count, to += T.Count)
            {
                ComplexLanes<T> a = ComplexLanes<T>.Load(real, imaginary, from),
                    b = ComplexLanes<T>.Load(real, imaginary, from + gap),
                    c = ComplexLanes<T>.Load(real, imaginary, from + (2 * gap)),
                    sum = b + c,
                    along = a - (sum * half),
                    across = (b - c) * sineOfThird;
                (a + sum).Store(outReal, outImaginary, to);
                (along.MinusJ(across) * first).Store(outReal, outImaginary, to + stride);
                (along.PlusJ(across) * second).Store(outReal, outImaginary, to + (2 * stride));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Radix4(
        int stride,
        int gap,
        ReadOnlySpan<ComplexF> twiddles,
        ReadOnlySpan<float> real,
        ReadOnlySpan<float> imaginary,
        Span<float> outReal,
        Span<float> outImaginary
    )
    {
        for (int from = 0, to = 0, next = 0; from < gap; to += 3 * stride, next += 3)
        {
            ComplexLanes<T> first = ComplexLanes<T>.Of(twiddles[next]),
                second = ComplexLanes<T>.Of(twiddles[next + 1]),
                third = ComplexLanes<T>.Of(twiddles[next + 2]);
            for (int end = from + stride; from < end; from += T.Count, to += T.Count)
            {
                ComplexLanes<T> a = ComplexLanes<T>.Load(real, imaginary, from),
                    b = ComplexLanes<T>.Load(real, imaginary, from + gap),
                    c = ComplexLanes<T>.Load(real, imaginary, from + (2 * gap)),
                    d = ComplexLanes<T>.Load(real, imaginary, from + (3 * gap)),
                    evenSum = a + c,
                    evenDifference = a - c,
                    oddSum = b + d,
                    oddDifference = b - d;
                (evenSum + oddSum).Store(outReal, outImaginary, to);
                (evenDifference.MinusJ(oddDifference) * first).Store(outReal, outImaginary, to + stride);
                ((evenSum - oddSum) * second).Store(outReal, outImaginary, to + (2 * stride));
                (evenDifference.PlusJ(oddDifference) * third).Store(outReal, outImaginary, to + (3 * stride));
            }
        }
    }
}
