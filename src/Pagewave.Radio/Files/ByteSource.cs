namespace Pagewave.Radio.Files;

/// <summary>A forward-only stream that can be looked into, and that never waits for more than it is asked for.</summary>
internal sealed class ByteSource(Stream stream)
{
    private readonly byte[] _buffer = new byte[1 << 16];
    private int _start;
    private int _end;

    /// <summary>The bytes at hand: at least <paramref name="least"/>, unless the stream ends first.</summary>
    public ReadOnlySpan<byte> Peek(int least)
    {
        if (_end - _start < least)
        {
            _buffer.AsSpan(_start.._end).CopyTo(_buffer);
            (_start, _end) = (0, _end - _start);
            _end += stream.ReadAtLeast(_buffer.AsSpan(_end), least - _end, throwOnEndOfStream: false);
        }

        return _buffer.AsSpan(_start.._end);
    }

    /// <summary>The next byte, or -1 at the end.</summary>
    public int ReadByte() => _start < _end || !Peek(1).IsEmpty ? _buffer[_start++] : -1;

    /// <summary>Passes over bytes, and says whether there were that many.</summary>
    public bool Skip(long count)
    {
        while (count > 0 && Peek(1).Length is > 0 and var atHand)
        {
            int step = (int)Math.Min(count, atHand);
            _start += step;
            count -= step;
        }

        return count == 0;
    }
}
