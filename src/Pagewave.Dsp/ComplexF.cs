using System.Runtime.CompilerServices;

namespace Pagewave.Dsp;

/// <summary>A complex number in single precision; the framework's is double.</summary>
internal readonly record struct ComplexF(float Real, float Imaginary)
{
    public float Power => (Real * Real) + (Imaginary * Imaginary);

    public float Magnitude => MathF.Sqrt(Power);

    public float Radians => MathF.Atan2(Imaginary, Real);

    public ComplexF Conjugate => new(Real, -Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexF operator +(ComplexF left, ComplexF right) =>
        new(left.Real + right.Real, left.Imaginary + right.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexF operator -(ComplexF left, ComplexF right) =>
        new(left.Real - right.Real, left.Imaginary - right.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexF operator *(ComplexF left, float right) => new(left.Real * right, left.Imaginary * right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexF operator *(ComplexF left, ComplexF right) =>
        new(
            (left.Real * right.Real) - (left.Imaginary * right.Imaginary),
            (left.Real * right.Imaginary) + (left.Imaginary * right.Real)
        );

    public static ComplexF FromRadians(double radians)
    {
        var (sin, cos) = Math.SinCos(radians);
        return new((float)cos, (float)sin);
    }
}
