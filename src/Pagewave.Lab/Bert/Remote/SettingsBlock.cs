using System.Buffers.Binary;

namespace Pagewave.Lab.Bert.Remote;

/// <summary>The settings as they lie at the start of the EEPROM. The paper gives no addresses, so this layout is ours.</summary>
internal static class SettingsBlock
{
    public const int Address = 0x0D80;
    public const int Length = 15;

    private const byte Version = 1;
    private const int FindTheDelay = int.MinValue;

    public static byte[] ToBytes(BertSettings settings)
    {
        byte[] bytes = new byte[Length];
        bytes[0] = Version;
        BinaryPrimitives.WriteUInt16BigEndian(bytes.AsSpan(1), (ushort)settings.WindowBits);
        BinaryPrimitives.WriteInt32BigEndian(
            bytes.AsSpan(3),
            settings.DelayS is { } delayS ? Microseconds(delayS) : FindTheDelay
        );
        BinaryPrimitives.WriteInt32BigEndian(bytes.AsSpan(7), Microseconds(settings.GateDelayS));
        (bytes[11], bytes[12]) = ((byte)settings.Gate, (byte)settings.Polarity);
        (bytes[13], bytes[14]) = ((byte)settings.Method, (byte)settings.Logging);
        return bytes;
    }

    /// <summary>Null if the bytes are of another layout, or a setting is out of range.</summary>
    public static BertSettings? FromBytes(ReadOnlySpan<byte> bytes)
    {
        int delayUs = BinaryPrimitives.ReadInt32BigEndian(bytes[3..]);
        var settings = new BertSettings
        {
            WindowBits = BinaryPrimitives.ReadUInt16BigEndian(bytes[1..]),
            DelayS = delayUs == FindTheDelay ? null : delayUs / 1e6,
            GateDelayS = BinaryPrimitives.ReadInt32BigEndian(bytes[7..]) / 1e6,
            Gate = (GateLevel)bytes[11],
            Polarity = (RadioPolarity)bytes[12],
            Method = (BertMethod)bytes[13],
            Logging = (SerialLogging)bytes[14],
        };
        return bytes[0] == Version && settings.IsValid ? settings : null;
    }

    private static int Microseconds(double seconds) => (int)Math.Round(seconds * 1e6);
}
