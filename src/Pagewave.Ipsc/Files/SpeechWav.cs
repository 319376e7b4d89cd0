using System.Buffers.Binary;
using Pagewave.Ipsc.Packets;
using Pagewave.Radio.Files;

namespace Pagewave.Ipsc.Files;

/// <summary>
/// Writes the vocoder's sound as WAV. Until the end its length reads as unknown, so a file that is cut off plays.
/// </summary>
internal static class SpeechWav
{
    private const int HeaderBytes = 44;

    public static void Begin(Stream stream) => Header(dataBytes: null).Write(stream);

    public static void Write(ReadOnlySpan<float> samples, Stream stream)
    {
        Span<byte> bytes = stackalloc byte[samples.Length * sizeof(short)];
        for (int i = 0; i < samples.Length; i++)
        {
            BinaryPrimitives.WriteInt16LittleEndian(bytes[(i * sizeof(short))..], short.CreateSaturating(samples[i] * 32768));
        }

        stream.Write(bytes);
    }

    public static void End(Stream stream)
    {
        if (stream.CanSeek)
        {
            stream.Position = 0;
            Header(Math.Min(stream.Length - HeaderBytes, WavHeader.MostDataBytes)).Write(stream);
        }

        stream.Flush();
    }

    private static WavHeader Header(long? dataBytes) =>
        new(PcmEncoding.Signed16, Channels: 1, VoiceFrame.SampleRateHz, dataBytes);
}
