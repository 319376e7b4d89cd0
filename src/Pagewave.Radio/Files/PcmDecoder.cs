using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pagewave.Dsp.Vectors;

namespace Pagewave.Radio.Files;

/// <summary>Uncompressed samples, raw or in a WAV file.</summary>
/// <param name="bytes">The stream, at the first sample.</param>
/// <param name="encoding">How a value is stored.</param>
/// <param name="channels">Values a sample.</param>
/// <param name="statedBytes">The length that a header gave, if any.</param>
internal sealed class PcmDecoder(ByteSource bytes, PcmEncoding encoding, int channels, long? statedBytes) : ISampleDecoder
{
    private readonly int _sampleBytes = RawFormats.BytesOf(encoding) * channels;
    private long? _bytesLeft = statedBytes;

    public string? Warning { get; private set; }

    public int Read(Span<float> samples)
    {
        // Recorders that were cut off leave too small a length: unless another chunk follows, these are still samples.
        if (_bytesLeft < _sampleBytes && !WavHeader.ChunkFollows(bytes, (int)_bytesLeft))
        {
            _bytesLeft = null;
        }

        var atHand = bytes.Peek(_sampleBytes);
        int count = (int)Math.Min(Math.Min(atHand.Length, _bytesLeft ?? long.MaxValue) / _sampleBytes, samples.Length / channels);
        if (count == 0 && _bytesLeft >= _sampleBytes)
        {
            Warning = "the file ends before its header says it should";
        }

        Convert(atHand[..(count * _sampleBytes)], samples[..(count * channels)]);
        bytes.Skip(count * _sampleBytes);
        _bytesLeft -= count * _sampleBytes;
        return count * channels;
    }

    private static float FromMuLaw(int code) =>
        (((((~code & 15) << 3) + 132) << ((~code >> 4) & 7)) - 132) * (code >= 128 ? 1f : -1f) / 32768;

    private void Convert(ReadOnlySpan<byte> source, Span<float> samples)
    {
        if (encoding == PcmEncoding.Signed16)
        {
            Kernels.Widest.Widen(MemoryMarshal.Cast<byte, short>(source), samples);
        }
        else if (encoding == PcmEncoding.Float32)
        {
            Kernels.Widest.CopyFinite(MemoryMarshal.Cast<byte, float>(source), samples);
        }
        else
        {
            ConvertOneByOne(source, samples);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ConvertOneByOne(ReadOnlySpan<byte> source, Span<float> samples)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = encoding switch
            {
                PcmEncoding.Unsigned8 => (source[i] - 127.5f) / 128,
                PcmEncoding.Signed8 => (sbyte)source[i] / 128f,
                PcmEncoding.MuLaw => FromMuLaw(source[i]),
                PcmEncoding.Signed24 => (source[3 * i] | (source[(3 * i) + 1] << 8) | ((sbyte)source[(3 * i) + 2] << 16))
                    / (float)(1 << 23),
                PcmEncoding.Signed32 => BitConverter.ToInt32(source[(4 * i)..]) / (float)(1L << 31),
                _ => (float)BitConverter.ToDouble(source[(8 * i)..]),
            };
        }
    }
}
