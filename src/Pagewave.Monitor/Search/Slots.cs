using System.Buffers.Binary;
using System.Numerics;

namespace Pagewave.Monitor.Search;

/// <summary>
/// A set of the places in a block. It is stored as a bitmap or, where that is shorter, as a list of 16-bit numbers; the
/// length tells which.
/// </summary>
internal sealed class Slots
{
    private const int BitmapBytes = SearchIndex.BlockPages / 8;

    private readonly ulong[] _words = new ulong[SearchIndex.BlockPages / 64];

    public int Count => _words.Sum(word => BitOperations.PopCount(word));

    public static byte[] Pack(List<ushort> slots)
    {
        byte[] packed = new byte[Math.Min(BitmapBytes, slots.Count * sizeof(ushort))];
        for (int i = 0; i < slots.Count; i++)
        {
            if (packed.Length == BitmapBytes)
            {
                packed[slots[i] / 8] |= (byte)(1 << (slots[i] % 8));
            }
            else
            {
                BinaryPrimitives.WriteUInt16LittleEndian(packed.AsSpan(i * sizeof(ushort)), slots[i]);
            }
        }

        return packed;
    }

    public static Slots Unpack(ReadOnlySpan<byte> packed)
    {
        var slots = new Slots();
        slots.Add(packed);
        return slots;
    }

    public void Add(ReadOnlySpan<byte> packed)
    {
        if (packed.Length == BitmapBytes)
        {
            for (int i = 0; i < _words.Length; i++)
            {
                _words[i] |= BinaryPrimitives.ReadUInt64LittleEndian(packed[(i * sizeof(ulong))..]);
            }

            return;
        }

        for (int at = 0; at < packed.Length; at += sizeof(ushort))
        {
            int slot = BinaryPrimitives.ReadUInt16LittleEndian(packed[at..]);
            _words[slot / 64] |= 1UL << (slot % 64);
        }
    }

    /// <summary>Keeps only what the other set has too, if there is one.</summary>
    public Slots Within(Slots? other)
    {
        for (int i = 0; other is not null && i < _words.Length; i++)
        {
            _words[i] &= other._words[i];
        }

        return this;
    }

    public IEnumerable<int> Members()
    {
        for (int i = 0; i < _words.Length; i++)
        {
            for (ulong rest = _words[i]; rest != 0; rest &= rest - 1)
            {
                yield return (i * 64) + BitOperations.TrailingZeroCount(rest);
            }
        }
    }
}
