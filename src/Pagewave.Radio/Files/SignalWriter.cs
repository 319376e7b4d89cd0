using System.Buffers.Binary;

namespace Pagewave.Radio.Files;

/// <summary>Samples that are made as they are read, and whose number is known.</summary>
internal sealed record MadeSignal(SignalFormat Format, long SampleCount, Func<Span<float>, int> Read)
{
    public static implicit operator MadeSignal(Transmitter transmitter) =>
        new(transmitter.Format, transmitter.SampleCount, transmitter.Read);
}

/// <summary>Writes a signal's samples, raw or as WAV. The length is known beforehand, so nothing seeks.</summary>
internal static class SignalWriter
{
    public static long DataBytes(MadeSignal signal, RawFormat format) =>
        signal.SampleCount * signal.Format.FloatsPerSample * RawFormats.BytesOf(RawFormats.EncodingOf(format));

    public static void Write(MadeSignal signal, RawFormat format, bool asWav, Stream stream)
    {
        var encoding = RawFormats.EncodingOf(format);
        if (asWav)
        {
            // Eight-bit WAV is always unsigned.
            encoding = encoding == PcmEncoding.Signed8 ? PcmEncoding.Unsigned8 : encoding;
            new WavHeader(
                encoding,
                signal.Format.FloatsPerSample,
                (long)signal.Format.SampleRateHz,
                DataBytes(signal, format)
            ).Write(stream);
        }

        int valueBytes = RawFormats.BytesOf(encoding);
        float[] samples = new float[SignalReader.BlockFloats];
        byte[] bytes = new byte[samples.Length * valueBytes];
        while (signal.Read(samples) is > 0 and var count)
        {
            for (int i = 0; i < count; i++)
            {
                Store(samples[i], encoding, bytes.AsSpan(i * valueBytes));
            }

            stream.Write(bytes, 0, count * valueBytes);
        }

        stream.Flush();
    }

    public static void Store(float value, PcmEncoding encoding, Span<byte> place)
    {
        switch (encoding)
        {
            case PcmEncoding.Unsigned8:
                place[0] = byte.CreateSaturating(MathF.Round((value * 128) + 127.5f));
                break;
            case PcmEncoding.Signed8:
                place[0] = (byte)sbyte.CreateSaturating(MathF.Round(value * 128));
                break;
            case PcmEncoding.Signed16:
                BinaryPrimitives.WriteInt16LittleEndian(place, short.CreateSaturating(MathF.Round(value * 32768)));
                break;
            default:
                BinaryPrimitives.WriteSingleLittleEndian(place, value);
                break;
        }
    }
}
