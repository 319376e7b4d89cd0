using System.Buffers.Binary;

namespace Pagewave.Ipsc.Packets;

/// <summary>Reads big-endian fields in turn. The caller checks the length first.</summary>
internal ref struct WireReader(ReadOnlySpan<byte> bytes)
{
    private ReadOnlySpan<byte> _rest = bytes;

    public readonly int Remaining => _rest.Length;

    public byte U8() => Take(1)[0];

    public ushort U16() => BinaryPrimitives.ReadUInt16BigEndian(Take(2));

    public int U24() => (U8() << 16) | U16();

    public uint U32() => BinaryPrimitives.ReadUInt32BigEndian(Take(4));

    public ReadOnlySpan<byte> Take(int count)
    {
        var taken = _rest[..count];
        _rest = _rest[count..];
        return taken;
    }
}

/// <summary>Writes big-endian fields in turn.</summary>
internal ref struct WireWriter(Span<byte> bytes)
{
    private readonly Span<byte> _bytes = bytes;
    private int _length;

    public readonly Span<byte> Written => _bytes[.._length];

    public void U8(int value) => Take(1)[0] = (byte)value;

    public void U16(int value) => BinaryPrimitives.WriteUInt16BigEndian(Take(2), (ushort)value);

    public void U24(int value)
    {
        U8(value >> 16);
        U16(value);
    }

    public void U32(uint value) => BinaryPrimitives.WriteUInt32BigEndian(Take(4), value);

    public Span<byte> Take(int count)
    {
        _length += count;
        return _bytes[(_length - count).._length];
    }
}
