using System.Buffers.Binary;

namespace Pagewave.Tests.Ipsc.Rigs;

/// <summary>
/// Stands in for an AMBE-3000. It shares no code with the product, and notes every breach of the packet protocol. It is no
/// voice codec: a frame holds the level and the frequency of one tone, and a check that fails if the bits are reordered.
/// </summary>
internal sealed class SimulatedChip(bool bootsWithParity, bool bootsAt49Bits = false)
{
    /// <summary>What a frame decodes to that this chip did not make, and that is not silence.</summary>
    public const short ForeignLevel = -1234;

    private const ulong SilenceBits = 0xF74AD80926B400 >> 7;

    private readonly List<byte> _held = [];
    private readonly (bool HasParity, bool IsAt49Bits) _pins = (bootsWithParity, bootsAt49Bits);
    private bool _hasParity = bootsWithParity;
    private bool _isAt49Bits = bootsAt49Bits;
    private double _phase;

    public List<string> Faults { get; } = [];

    /// <summary>The fields of each control packet that was obeyed, in hex.</summary>
    public List<string> Commands { get; } = [];

    /// <summary>The seven bytes of each frame that was decoded, in hex.</summary>
    public List<string> Decoded { get; } = [];

    /// <summary>Takes bytes cut anywhere, and returns the replies.</summary>
    public List<byte[]> Receive(ReadOnlySpan<byte> bytes)
    {
        List<byte[]> replies = [];
        foreach (byte value in bytes)
        {
            if (_held.Count == 0 && value != 0x61)
            {
                Require(value == 0, $"byte {value:x2} outside a packet");
                continue;
            }

            _held.Add(value);
            if (_held.Count >= 4 && _held.Count == 4 + (_held[1] << 8) + _held[2])
            {
                replies.AddRange(Obey([.. _held]) is { } reply ? [reply] : []);
                _held.Clear();
            }
        }

        return replies;
    }

    public List<byte[]> ReceiveDatagram(ReadOnlySpan<byte> bytes)
    {
        Require(bytes is [0x61, var high, var low, ..] && bytes.Length == 4 + (high << 8) + low, "not one whole packet");
        return Receive(bytes);
    }

    /// <summary>As after a power cut. Returns the packet by which the chip says that it is ready.</summary>
    public byte[] Boot()
    {
        (_hasParity, _isAt49Bits) = _pins;
        return Packet(0, [0x39]);
    }

    private static byte Xor(IEnumerable<byte> bytes) => bytes.Aggregate((byte)0, (sum, value) => (byte)(sum ^ value));

    private static ulong WithCheck(ulong tone) => (tone << 22) | ((tone + 1) * 0x9E3779B97F4A7C15 >> 42);

    private byte[]? Obey(byte[] packet)
    {
        int length = (packet[3], packet[4]) switch
        {
            (0, 0x30 or 0x33) => 1,
            (0, 0x09 or 0x0B) => 2,
            (0, 0x34) => 7,
            (1, 0x01) => 2 + 7,
            (2, 0x00) => 2 + 320,
            _ => int.MaxValue - 8,
        };
        bool hasParity = packet.Length == 4 + length + 2 && packet[^2] == 0x2F;
        if (
            !Require(hasParity ? Xor(packet[1..]) == 0 : packet.Length == 4 + length, $"bad packet {Convert.ToHexString(packet)}")
        )
        {
            return null;
        }

        if (_hasParity && !hasParity)
        {
            // A host that does not know the chip's state yet may try this, but not with voice.
            Require(packet[3] == 0, "voice without parity");
            return null;
        }

        byte[] fields = packet[4..(4 + length)];
        return packet[3] == 0 ? Control(fields)
            : !Require(_isAt49Bits, "voice before the rate was set") ? null
            : packet[3] == 1 ? Decode(fields)
            : Encode(fields);
    }

    private byte[] Control(byte[] fields)
    {
        Commands.Add(Convert.ToHexStringLower(fields));
        _isAt49Bits = fields[0] == 0x09 ? fields[1] == 34 : _isAt49Bits;
        return fields[0] switch
        {
            0x33 or 0x34 => Boot(),
            0x30 => Packet(0, [0x30, .. "AMBE3000R"u8, 0]),
            _ => Packet(0, [fields[0], 0]),
        };
    }

    private byte[] Encode(byte[] fields)
    {
        Require(fields[1] == 160, "not 160 samples");
        double At(int index) => BinaryPrimitives.ReadInt16BigEndian(fields.AsSpan(2 + (2 * index)));
        double energy = 0,
            neighbours = 0,
            peak = 0;
        for (int i = 1; i < 159; i++)
        {
            energy += At(i) * At(i);
            neighbours += At(i) * (At(i - 1) + At(i + 1));
            peak = Math.Max(peak, Math.Abs(At(i)));
        }

        // For any tone, a sample's two neighbours add up to 2 cos ω times that sample.
        double hertz = energy == 0 ? 0 : Math.Acos(Math.Clamp(neighbours / energy / 2, -1, 1)) * 8000 / Math.Tau;
        ulong bits = peak == 0 ? SilenceBits : WithCheck(((ulong)Math.Min(peak, 32767) << 12) | (uint)Math.Round(hertz));
        byte[] frame = new byte[8];
        BinaryPrimitives.WriteUInt64BigEndian(frame, bits << 15);
        return Packet(1, [0x01, 49, .. frame[..7]]);
    }

    private byte[] Decode(byte[] fields)
    {
        Require(fields[1] == 49 && (fields[^1] & 0x7F) == 0, "not 49 bits");
        Decoded.Add(Convert.ToHexStringLower(fields[2..]));
        ulong bits = BinaryPrimitives.ReadUInt64BigEndian([.. fields[2..], 0]) >> 15;
        var (level, hertz) =
            bits == SilenceBits ? (0.0, 0.0)
            : bits == WithCheck(bits >> 22) ? (bits >> 34, (bits >> 22) & 0xFFF)
            : (ForeignLevel, 0);
        byte[] speech = [0x00, 160, .. new byte[320]];
        for (int i = 0; i < 160; i++)
        {
            _phase = hertz == 0 ? 0 : _phase + (Math.Tau * hertz / 8000);
            BinaryPrimitives.WriteInt16BigEndian(speech.AsSpan(2 + (2 * i)), (short)Math.Round(level * Math.Cos(_phase)));
        }

        return Packet(2, speech);
    }

    private byte[] Packet(byte type, byte[] fields)
    {
        int length = fields.Length + (_hasParity ? 2 : 0);
        byte[] body = [(byte)(length >> 8), (byte)length, type, .. fields];
        return _hasParity ? [0x61, .. body, 0x2F, (byte)(Xor(body) ^ 0x2F)] : [0x61, .. body];
    }

    private bool Require(bool holds, string fault)
    {
        Faults.AddRange(holds ? [] : [fault]);
        return holds;
    }
}
