namespace Pagewave.Radio.Files;

internal enum PcmEncoding
{
    Unsigned8,
    Signed8,
    MuLaw,
    Signed16,
    Signed24,
    Signed32,
    Float32,
    Float64,
}

internal static class RawFormats
{
    public static SignalKind KindOf(RawFormat format) =>
        format is RawFormat.S16 or RawFormat.F32 ? SignalKind.Audio : SignalKind.Iq;

    public static PcmEncoding EncodingOf(RawFormat format) =>
        format switch
        {
            RawFormat.CU8 => PcmEncoding.Unsigned8,
            RawFormat.CS8 => PcmEncoding.Signed8,
            RawFormat.S16 or RawFormat.CS16 => PcmEncoding.Signed16,
            _ => PcmEncoding.Float32,
        };

    public static int BytesOf(PcmEncoding encoding) =>
        encoding switch
        {
            PcmEncoding.Signed16 => 2,
            PcmEncoding.Signed24 => 3,
            PcmEncoding.Signed32 or PcmEncoding.Float32 => 4,
            PcmEncoding.Float64 => 8,
            _ => 1,
        };

    /// <summary>The format that a file's extension names, if any.</summary>
    public static RawFormat? OfPath(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".s16" or ".raw" or ".pcm" => RawFormat.S16,
            ".f32" => RawFormat.F32,
            ".cu8" => RawFormat.CU8,
            ".cs8" => RawFormat.CS8,
            ".cs16" => RawFormat.CS16,
            ".cf32" or ".cfile" => RawFormat.CF32,
            _ => null,
        };
}
