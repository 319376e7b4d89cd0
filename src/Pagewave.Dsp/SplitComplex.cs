using System.Runtime.InteropServices;
using Pagewave.Dsp.Vectors;

namespace Pagewave.Dsp;

/// <summary>Complex values as two padded runs of floats, each starting on a cache line, where vectors move fastest.</summary>
internal readonly record struct SplitComplex(ArraySegment<float> Real, ArraySegment<float> Imaginary)
{
    private const int LineBytes = 64;

    /// <summary>The parts exchanged. A forward transform between two such views is the inverse transform.</summary>
    public SplitComplex Swapped => new(Imaginary, Real);

    public static SplitComplex Allocate(int count) => new(AllocatePart(count), AllocatePart(count));

    public SplitComplex From(int index) => new(Real[index..], Imaginary[index..]);

    public void CopyTo(SplitComplex destination, int count)
    {
        Real.AsSpan(0, count).CopyTo(destination.Real);
        Imaginary.AsSpan(0, count).CopyTo(destination.Imaginary);
    }

    private static ArraySegment<float> AllocatePart(int count)
    {
        float[] pinned = GC.AllocateArray<float>(count + Kernels.Padding + (LineBytes / sizeof(float)), pinned: true);
        int skippedBytes = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0) & (LineBytes - 1));
        return new ArraySegment<float>(pinned, skippedBytes / sizeof(float), count + Kernels.Padding);
    }
}
