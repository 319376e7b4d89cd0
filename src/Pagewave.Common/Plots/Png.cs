using System.Buffers.Binary;
using System.IO.Compression;

namespace Pagewave.Common.Plots;

/// <summary>
/// Writes a picture of shades as a PNG file. The libraries that do this bring tens of megabytes of native code.
/// </summary>
internal static class Png
{
    private const int Shades = 256;

    /// <param name="rows">Rows of equal length, from the top down.</param>
    /// <param name="colours">Two or more as 0xRRGGBB, between which the shades 0 to 255 run evenly.</param>
    public static byte[] Encode(IReadOnlyList<byte[]> rows, int[] colours)
    {
        // Eight bits a pixel, as indexes into a palette.
        byte[] header = [0, 0, 0, 0, 0, 0, 0, 0, 8, 3, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(header, rows[0].Length);
        BinaryPrimitives.WriteInt32BigEndian(header.AsSpan(4), rows.Count);
        using var pixels = new MemoryStream();
        using (var deflate = new ZLibStream(pixels, CompressionLevel.Optimal))
        {
            foreach (byte[] row in rows)
            {
                deflate.WriteByte(0);
                deflate.Write(row);
            }
        }

        return
        [
            0x89,
            .. "PNG\r\n\x1A\n"u8,
            .. Chunk("IHDR"u8, header),
            .. Chunk("PLTE"u8, Palette(colours)),
            .. Chunk("IDAT"u8, pixels.ToArray()),
            .. Chunk("IEND"u8, []),
        ];
    }

    private static byte[] Palette(int[] colours)
    {
        byte[] palette = new byte[3 * Shades];
        for (int i = 0; i < palette.Length; i++)
        {
            double place = (double)(i / 3) * (colours.Length - 1) / Shades;
            int below = (int)place,
                shift = 16 - (8 * (i % 3));
            palette[i] = (byte)double.Lerp((colours[below] >> shift) & 0xFF, (colours[below + 1] >> shift) & 0xFF, place - below);
        }

        return palette;
    }

    private static byte[] Chunk(ReadOnlySpan<byte> kind, byte[] content)
    {
        byte[] chunk = [0, 0, 0, 0, .. kind, .. content, 0, 0, 0, 0];
        uint crc = uint.MaxValue;
        foreach (byte value in chunk.AsSpan(4..^4))
        {
            crc ^= value;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc >> 1) ^ ((crc & 1) * 0xEDB88320);
            }
        }

        BinaryPrimitives.WriteInt32BigEndian(chunk, content.Length);
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(^4), ~crc);
        return chunk;
    }
}
