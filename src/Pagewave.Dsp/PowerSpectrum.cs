using Pagewave.Dsp.Vectors;

namespace Pagewave.Dsp;

/// <summary>The mean power spectrum of a stream, for people to look at: Hann windows, from the lowest frequency up.</summary>
internal sealed class PowerSpectrum
{
    private const float FloorDb = -160;

    private readonly Fft _fft;
    private readonly SplitComplex _samples;
    private readonly SplitComplex _spectrum;
    private readonly float[] _window;
    private readonly float[] _powers;
    private readonly int _floatsPerSample;
    private readonly int _spacing;
    private int _position;

    /// <param name="length">The transform's length, as <see cref="Fft"/> takes it.</param>
    /// <param name="isIq">IQ gives <paramref name="length"/> bins around 0 Hz, and audio half as many from 0 Hz.</param>
    /// <param name="spacing">
    /// Samples from one window to the next, if more than the length: a fast stream need not all be read.
    /// </param>
    public PowerSpectrum(int length, bool isIq, int spacing = 0)
    {
        _fft = new Fft(length);
        (_samples, _spectrum) = (SplitComplex.Allocate(length), SplitComplex.Allocate(length));
        (_floatsPerSample, _spacing) = (isIq ? 2 : 1, Math.Max(spacing, length));
        (_window, _powers) = (Kernels.Allocate(length), Kernels.Allocate(length));
        for (int i = 0; i < length; i++)
        {
            _window[i] = (1 - MathF.Cos(MathF.Tau * i / length)) / length;
        }
    }

    public int Bins => _fft.Length * _floatsPerSample / 2;

    /// <summary>How many windows have been added since the last <see cref="Take"/>.</summary>
    public int Windows { get; private set; }

    /// <summary>Takes any number of whole samples.</summary>
    public void Add(ReadOnlySpan<float> samples)
    {
        while (samples.Length >= _floatsPerSample)
        {
            bool inWindow = _position < _fft.Length;
            int count = Math.Min(samples.Length / _floatsPerSample, (inWindow ? _fft.Length : _spacing) - _position);
            if (inWindow)
            {
                Store(samples[..(count * _floatsPerSample)]);
            }

            if (inWindow && _position + count == _fft.Length)
            {
                Transform();
            }

            _position = (_position + count) % _spacing;
            samples = samples[(count * _floatsPerSample)..];
        }
    }

    /// <summary>Writes <see cref="Bins"/> levels, 0 dB being a complex tone at full scale, and starts afresh.</summary>
    public void Take(Span<float> decibels)
    {
        int first = _floatsPerSample == 2 ? _fft.Length / 2 : 0;
        for (int bin = 0; bin < Bins; bin++)
        {
            decibels[bin] = Math.Max(10 * MathF.Log10(_powers[(first + bin) % _fft.Length] / Math.Max(Windows, 1)), FloorDb);
        }

        Array.Clear(_powers);
        Windows = 0;
    }

    private void Store(ReadOnlySpan<float> samples)
    {
        var place = _samples.From(_position);
        if (_floatsPerSample == 2)
        {
            Kernels.Widest.Deinterleave(samples, place.Real, place.Imaginary);
        }
        else
        {
            Kernels.Widest.CopyFinite(samples, place.Real);
            place.Imaginary.AsSpan(0, samples.Length).Clear();
        }
    }

    private void Transform()
    {
        var kernels = Kernels.Widest;
        kernels.Multiply(_samples.Real, _window, _fft.Length);
        kernels.Multiply(_samples.Imaginary, _window, _fft.Length);
        _fft.Forward(_samples, _spectrum);
        var (real, imaginary) = _spectrum;
        kernels.ProductSum(real, real, 1, imaginary, imaginary, real, _fft.Length);
        kernels.Blend(_powers, 1, real, 1, offset: 0, slope: 0, _powers, _fft.Length);
        Windows++;
    }
}
