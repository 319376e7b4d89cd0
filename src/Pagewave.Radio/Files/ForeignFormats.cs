namespace Pagewave.Radio.Files;

/// <summary>
/// Files that people may well bring and that are not read, so that they are named instead of being taken for noise.
/// </summary>
internal static class ForeignFormats
{
    public const string Convert = "convert it to WAV, as in ffmpeg -i FILE out.wav";

    public static string? Refusal(ReadOnlySpan<byte> start) =>
        AudioFormat(start) is { } audio ? $"{audio} is not read; {Convert}"
        : Unpacker(start) is { } program ? $"it is packed; unpack it with {program} first"
        : null;

    private static string? AudioFormat(ReadOnlySpan<byte> start) =>
        start.Length >= 8 && start[4..].StartsWith("ftyp"u8) ? "MP4 or M4A"
        : start.StartsWith("FORM"u8) ? "AIFF"
        : start.StartsWith("RIFX"u8) ? "big-endian WAV"
        : start.StartsWith("riff"u8) ? "Wave64"
        : start.StartsWith("RIFF"u8) ? "RIFF other than WAV"
        : start.StartsWith(".snd"u8) ? "Sun AU"
        : start.StartsWith("caff"u8) ? "CAF"
        : start.StartsWith("wvpk"u8) ? "WavPack"
        : start.StartsWith("#!AMR"u8) ? "AMR"
        : start switch
        {
            [0x1A, 0x45, 0xDF, 0xA3, ..] => "WebM or Matroska",
            [0x30, 0x26, 0xB2, 0x75, ..] => "WMA",
            _ => null,
        };

    private static string? Unpacker(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0x1F, 0x8B, 0x08, < 0x20, ..] => "gunzip",
            [0xFD, 0x37, 0x7A, 0x58, ..] => "unxz",
            [0x28, 0xB5, 0x2F, 0xFD, ..] => "unzstd",
            [0x50, 0x4B, 0x03, 0x04, ..] => "unzip",
            [0x37, 0x7A, 0xBC, 0xAF, ..] => "7z",
            _ => null,
        };
}
