using Pagewave.Radio;
using Pagewave.Radio.Files;
using Pagewave.Radio.Transmission;

namespace Pagewave.Terminal.Air;

/// <summary>A file or a pipe. A WAV header gives no length at first, so the file can be read however the terminal ends.</summary>
internal sealed class StreamOutput(Stream stream, SignalTarget target, bool leaveOpen) : IAirOutput
{
    private readonly PcmEncoding _encoding = RawFormats.EncodingOf(target.Format) is var raw and not PcmEncoding.Signed8 ? raw
        : target.AsWav ? PcmEncoding.Unsigned8
        : PcmEncoding.Signed8;

    private byte[] _bytes = [];
    private long _dataBytes;

    public SignalFormat Format => target.Signal;

    public bool IsLive { get; init; }

    public TimeSpan Latency { get; init; }

    public void Write(ReadOnlySpan<float> samples, bool isSilence)
    {
        if (target.AsWav && _dataBytes == 0)
        {
            WriteHeader(dataBytes: null);
        }

        int valueBytes = RawFormats.BytesOf(_encoding);
        Array.Resize(ref _bytes, samples.Length * valueBytes);
        for (int i = 0; i < samples.Length; i++)
        {
            SignalWriter.Store(samples[i], _encoding, _bytes.AsSpan(i * valueBytes));
        }

        stream.Write(_bytes);
        stream.Flush();
        _dataBytes += _bytes.Length;
    }

    public void Dispose()
    {
        using (leaveOpen ? null : stream)
        {
            if (target.AsWav && stream.CanSeek && _dataBytes <= WavHeader.MostDataBytes)
            {
                stream.Position = 0;
                WriteHeader(_dataBytes);
            }
        }
    }

    private void WriteHeader(long? dataBytes) =>
        new WavHeader(_encoding, Format.FloatsPerSample, (long)Format.SampleRateHz, dataBytes).Write(stream);
}
