using System.Text;
using System.Text.Unicode;

namespace Pagewave.Common.Text;

/// <summary>The one place where users' text files become text, however they were saved.</summary>
internal static class TextFile
{
    public const int MostBytes = 32 << 20;

    /// <param name="stream">The file.</param>
    /// <param name="warn">Told when the encoding had to be assumed.</param>
    public static string Read(Stream stream, Action<string> warn)
    {
        using var content = new MemoryStream();
        byte[] block = new byte[1 << 16];
        while (stream.Read(block) is > 0 and var count)
        {
            content.Write(block, 0, count);
            if (content.Length > MostBytes)
            {
                throw new InvalidDataException($"it is larger than the {MostBytes >> 20} MB that a text file may have; split it");
            }
        }

        // Files that were joined keep a byte-order mark at the start of each part, and DOS ended files with Ctrl-Z.
        var bytes = content.GetBuffer().AsSpan(0, (int)content.Length);
        string text = EncodingOf(bytes, warn)
            .GetString(bytes)
            .Replace("\uFEFF", "", StringComparison.Ordinal)
            .TrimEnd('\x1A', '\0');
        return text.Contains('\0', StringComparison.Ordinal)
            ? throw new InvalidDataException("it is not a text file; save it as CSV or JSON lines")
            : text.Replace("\r\r\n", "\n", StringComparison.Ordinal)
                .Replace("\r\n", "\n", StringComparison.Ordinal)
                .Replace('\r', '\n');
    }

    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes, Action<string> warn) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ when Utf8.IsValid(bytes) || bytes.Contains((byte)0) => Encoding.UTF8,
            _ => Legacy(warn),
        };

    private static Encoding Legacy(Action<string> warn)
    {
        warn("it is not UTF-8, so it is read as Windows-1252; if letters come out wrong, save it as UTF-8");
        return CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;
    }
}
