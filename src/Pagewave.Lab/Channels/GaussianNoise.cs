using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Pagewave.Dsp.Vectors;

namespace Pagewave.Lab.Channels;

/// <summary>
/// Complex white Gaussian noise of power 1: Box and Muller's transform on eight xoshiro128++ generators side by side.
/// The number of generators is fixed, so that a seed gives the same noise at any vector width.
/// </summary>
internal sealed class GaussianNoise
{
    private const float PerUnit = 1f / (1u << 31);

    private readonly float[] _radii;
    private readonly float[] _turns;
    private (Vector256<uint> A, Vector256<uint> B, Vector256<uint> C, Vector256<uint> D) _state;

    /// <param name="seed">Any number.</param>
    /// <param name="blockSamples">A multiple of 8.</param>
    public GaussianNoise(int seed, int blockSamples)
    {
        (_radii, _turns) = (Kernels.Allocate(blockSamples), Kernels.Allocate(blockSamples));
        uint[] words = [.. Enumerable.Range(0, 32).Select(i => (uint)Seeds.Derive(seed, i))];
        _state = (
            Vector256.Create(words, 0),
            Vector256.Create(words, 8),
            Vector256.Create(words, 16),
            Vector256.Create(words, 24)
        );
    }

    /// <summary>Adds the next block of noise, each sample times its own amplitude. Spans are padded as for kernels.</summary>
    public void Add(ReadOnlySpan<float> amplitudes, Span<float> real, Span<float> imaginary, Span<float> scratch)
    {
        int count = _radii.Length - Kernels.Padding;
        Draw(amplitudes, count);
        Kernels.Widest.Phasors(_turns, 1, scratch, _turns, count);
        for (int i = 0; i < count; i += Vector256<float>.Count)
        {
            var radius = Vector256.Create(_radii, i);
            (Vector256.Create<float>(real[i..]) + (radius * Vector256.Create<float>(scratch[i..]))).CopyTo(real[i..]);
            (Vector256.Create<float>(imaginary[i..]) + (radius * Vector256.Create(_turns, i))).CopyTo(imaginary[i..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(ReadOnlySpan<float> amplitudes, int count)
    {
        for (int i = 0; i < count; i += Vector256<float>.Count)
        {
            // Half a step keeps the logarithm finite. The tail is then right down to a probability of 1e-9.
            var uniform = (Next() + Vector256.Create(0.5f)) * PerUnit;
            var radius = Vector256.Sqrt(Vector256.Abs(Vector256.Log(uniform)));
            (radius * Vector256.Create(amplitudes[i..])).CopyTo(_radii, i);
            (Next() * PerUnit).CopyTo(_turns, i);
        }
    }

    /// <summary>Whole numbers below 2^31.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<float> Next()
    {
        var (a, b, c, d) = _state;
        var sum = a + d;
        var result = ((sum << 7) | (sum >>> 25)) + a;
        (c, d) = (c ^ a, d ^ b);
        _state = (a ^ d, b ^ c, c ^ (b << 9), (d << 11) | (d >>> 21));
        return Vector256.ConvertToSingle((result >>> 1).AsInt32());
    }
}
