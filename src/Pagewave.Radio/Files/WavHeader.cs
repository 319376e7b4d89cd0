using System.Buffers.Binary;

namespace Pagewave.Radio.Files;

/// <summary>A WAV file's header, read without seeking so that it can come from a pipe.</summary>
/// <param name="Encoding">How a value is stored.</param>
/// <param name="Channels">1 or 2.</param>
/// <param name="RateHz">Samples a second.</param>
/// <param name="DataBytes">The length of the samples; null where the writer could not know it.</param>
internal sealed record WavHeader(PcmEncoding Encoding, int Channels, long RateHz, long? DataBytes)
{
    public const long MostDataBytes = uint.MaxValue - 64;

    private const int IntegerTag = 1;
    private const int FloatTag = 3;
    private const int MuLawTag = 7;
    private const int ExtensibleTag = 0xFFFE;

    public static bool IsAt(ReadOnlySpan<byte> start) =>
        (start.StartsWith("RIFF"u8) || start.StartsWith("RF64"u8)) && (start.Length < 12 || start[8..].StartsWith("WAVE"u8));

    /// <summary>Reads up to the first sample.</summary>
    public static WavHeader Read(ByteSource bytes, int mostChannels = 2)
    {
        WavHeader? format = null;
        for (bytes.Skip(12); bytes.Peek(8) is { Length: >= 8 } chunk;)
        {
            long size = BinaryPrimitives.ReadUInt32LittleEndian(chunk[4..]);
            bool isData = chunk.StartsWith("data"u8),
                isFormat = chunk.StartsWith("fmt "u8);
            bytes.Skip(8);
            if (isData)
            {
                // Programs that write to a pipe put zero, or a number near the largest signed or unsigned.
                bool unknown = size is 0 or (>= 0x7FFF0000 and <= 0x80000000) or >= 0xFFFF0000;
                return (format ?? throw new InvalidDataException("the WAV header has no format chunk before its samples")) with
                {
                    DataBytes = unknown ? null : size,
                };
            }

            format = isFormat ? ReadFormat(bytes.Peek((int)Math.Min(size, 26)), size, mostChannels) : format;
            bytes.Skip(size + (size & 1));
        }

        throw new InvalidDataException("the WAV file ends inside its header, before any samples");
    }

    /// <summary>Whether what comes after a few more bytes is the end of the file or the start of a chunk.</summary>
    public static bool ChunkFollows(ByteSource bytes, int after)
    {
        var next = bytes.Peek(after + 9);
        if (next.Length < after + 9)
        {
            return true;
        }

        // A chunk of odd length is followed by a byte of padding.
        next = next[(next[after] == 0 ? after + 1 : after)..];
        return next[7] == 0 && !next[..4].ContainsAnyExceptInRange((byte)' ', (byte)'z');
    }

    public void Write(Stream stream)
    {
        using var writer = new BinaryWriter(stream, System.Text.Encoding.ASCII, leaveOpen: true);
        int valueBytes = RawFormats.BytesOf(Encoding);
        uint dataBytes = (uint)(DataBytes ?? MostDataBytes);
        writer.Write("RIFF"u8);
        writer.Write(dataBytes + 36);
        writer.Write("WAVEfmt "u8);
        writer.Write(16);
        writer.Write((short)(Encoding == PcmEncoding.Float32 ? FloatTag : IntegerTag));
        writer.Write((short)Channels);
        writer.Write((uint)RateHz);
        writer.Write((uint)(RateHz * Channels * valueBytes));
        writer.Write((short)(Channels * valueBytes));
        writer.Write((short)(8 * valueBytes));
        writer.Write("data"u8);
        writer.Write(dataBytes);
    }

    private static WavHeader ReadFormat(ReadOnlySpan<byte> chunk, long size, int mostChannels)
    {
        if (Math.Min(chunk.Length, size) < 16)
        {
            throw new InvalidDataException("the WAV header's format chunk is cut short");
        }

        int tag = BinaryPrimitives.ReadUInt16LittleEndian(chunk),
            channels = BinaryPrimitives.ReadUInt16LittleEndian(chunk[2..]);
        int bits = BinaryPrimitives.ReadUInt16LittleEndian(chunk[14..]);
        tag =
            tag == ExtensibleTag && Math.Min(chunk.Length, size) >= 26
                ? BinaryPrimitives.ReadUInt16LittleEndian(chunk[24..])
                : tag;
        var encoding = (tag, bits) switch
        {
            (IntegerTag, 8) => PcmEncoding.Unsigned8,
            (IntegerTag, 16) => PcmEncoding.Signed16,
            (IntegerTag, 24) => PcmEncoding.Signed24,
            (IntegerTag, 32) => PcmEncoding.Signed32,
            (FloatTag, 32) => PcmEncoding.Float32,
            (FloatTag, 64) => PcmEncoding.Float64,
            (MuLawTag, 8) => PcmEncoding.MuLaw,
            _ => throw new InvalidDataException(
                $"the WAV header gives encoding {tag} with {bits} bits, which is not read; convert it to 16-bit PCM"
            ),
        };
        return channels >= 1 && channels <= mostChannels
            ? new WavHeader(encoding, channels, BinaryPrimitives.ReadUInt32LittleEndian(chunk[4..]), null)
            : throw new InvalidDataException($"the WAV header gives {channels} channels; 1 to {mostChannels} are read");
    }
}
