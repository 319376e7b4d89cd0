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

        PcmValues.Convert(encoding, atHand[..(count * _sampleBytes)], samples[..(count * channels)]);
        bytes.Skip(count * _sampleBytes);
        _bytesLeft -= count * _sampleBytes;
        return count * channels;
    }
}
