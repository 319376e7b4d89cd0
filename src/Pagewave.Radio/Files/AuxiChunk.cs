using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Pagewave.Radio.Files;

/// <summary>The WAV chunk in which SDR programs note when and where they recorded: two times, then the centre frequency.</summary>
internal static class AuxiChunk
{
    public const int UsedBytes = 36;

    private const int CenterAt = 32;

    /// <summary>Other programs put other things under the same name, so a chunk that has no plausible time says nothing.</summary>
    public static RecordingFacts Read(ReadOnlySpan<byte> body)
    {
        if (body.Length < UsedBytes
            || MemoryMarshal.Cast<byte, ushort>(body[..16])
                is not [var year, >= 1 and <= 12 and var month, _, var day, < 24 and var hour, < 60 and var minute, < 60 and var second, < 1000 and var ms]
            || !RecordingFacts.IsPlausibleYear(year)
            || day < 1
            || day > DateTime.DaysInMonth(year, month))
        {
            return RecordingFacts.None;
        }

        return new RecordingFacts("the auxi chunk")
        {
            StartTime = new DateTimeOffset(year, month, day, hour, minute, second, ms, TimeSpan.Zero),
            AssumedZone = "UTC",
            CenterHz = BinaryPrimitives.ReadUInt32LittleEndian(body[CenterAt..]) is > 0 and var hertz ? hertz : null,
        };
    }
}
