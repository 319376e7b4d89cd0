using System.Runtime.Intrinsics;

namespace Pagewave.Dsp.Vectors;

/// <summary>
/// The loops that touch every sample, at one vector width. To spare them scalar tails, a kernel that takes a
/// <c>count</c> works in whole vectors: each span must reach <see cref="Padding"/> past the last element that
/// the formula names, and that much of a destination may be overwritten.
/// </summary>
internal abstract partial class Kernels
{
    public const int Padding = 32;

    /// <summary>The widest vectors that this processor runs at full speed.</summary>
    public static readonly Kernels Widest =
        Vector512.IsHardwareAccelerated ? new Kernels<Lanes512>()
        : Vector256.IsHardwareAccelerated ? new Kernels<Lanes256>()
        : new Kernels<Lanes128>();

    /// <summary>The floats in one vector.</summary>
    public abstract int Lanes { get; }

    /// <summary>An array that kernels can fill with up to <paramref name="count"/> values.</summary>
    public static float[] Allocate(int count) => new float[count + Padding];

    /// <summary>Several such arrays.</summary>
    public static float[][] Allocate(int arrays, int count)
    {
        float[][] all = new float[arrays][];
        for (int i = 0; i < arrays; i++)
        {
            all[i] = Allocate(count);
        }

        return all;
    }

    protected static void CheckRoom(int count, int shortestSpan) =>
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count + Padding, shortestSpan);
}

internal sealed partial class Kernels<T> : Kernels
    where T : struct, ILanes<T>
{
    public override int Lanes => T.Count;
}
