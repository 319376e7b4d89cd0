using System.Buffers.Binary;

namespace Pagewave.Radio.Files;

/// <summary>Writes a transmitter's samples, raw or as WAV. The length is known beforehand, so nothing seeks.</summary>
internal static class SignalWriter
{
    public static long DataBytes(Transmitter transmitter, RawFormat format) =>
        transmitter.SampleCount * transmitter.Format.FloatsPerSample * RawFormats.BytesOf(RawFormats.EncodingOf(format));

    public static void Write(Transmitter transmitter, RawFormat format, bool asWav, Stream stream)
    {
        var encoding = RawFormats.EncodingOf(format);
        if (asWav)
        {
            // Eight-bit WAV is always unsigned.
            encoding = encoding == PcmEncoding.Signed8 ? PcmEncoding.Unsigned8 : encoding;
            new WavHeader(
                encoding,
                transmitter.Format.FloatsPerSample,
                (long)transmitter.Format.SampleRateHz,
                DataBytes(transmitter, format)
            ).Write(stream);
        }

        int valueBytes = RawFormats.BytesOf(encoding);
        float[] samples = new float[SignalReader.BlockFloats];
        byte[] bytes = new byte[samples.Length * valueBytes];
        while (transmitter.Read(samples) is > 0 and var count)
        {
            for (int i = 0; i < count; i++)
            {
                Store(samples[i], encoding, bytes.AsSpan(i * valueBytes));
            }

            stream.Write(bytes, 0, count * valueBytes);
        }

        stream.Flush();
    }

    private static void Store(float value, PcmEncoding encoding, Span<byte> place)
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
