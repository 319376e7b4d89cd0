namespace Pagewave.Lab.Bert.Remote;

/// <summary>The tester's memory as the serial port sees it: the paper's RAM, EEPROM and ROM, with live settings.</summary>
internal sealed class TesterMemory
{
    private static readonly (int First, int Last, bool Writable)[] Regions =
    [
        (0x0080, 0x037F, true),
        (0x0D80, 0x0FFF, true),
        (0xA000, 0xFFFF, false),
    ];

    private readonly BitErrorTester _tester;
    private readonly byte[] _bytes = new byte[1 << 16];

    public TesterMemory(BitErrorTester tester)
    {
        _tester = tester;
        "Pagewave BERT"u8.CopyTo(_bytes.AsSpan(Regions[^1].First));
    }

    /// <summary>Null if there is no such memory.</summary>
    public byte[]? Read(int address, int count)
    {
        SettingsBlock.ToBytes(_tester.Settings).CopyTo(_bytes, SettingsBlock.Address);
        return Allows(address, count, writing: false) ? _bytes[address..(address + count)] : null;
    }

    /// <summary>False, with nothing changed, if the memory is not writable or a setting would be out of range.</summary>
    public bool Write(int address, ReadOnlySpan<byte> bytes)
    {
        if (!Allows(address, bytes.Length, writing: true) || Read(address, bytes.Length) is not { } before)
        {
            return false;
        }

        bytes.CopyTo(_bytes.AsSpan(address));
        if (SettingsBlock.FromBytes(_bytes.AsSpan(SettingsBlock.Address)) is not { } settings)
        {
            before.CopyTo(_bytes, address);
            return false;
        }

        _tester.Settings = settings;
        return true;
    }

    private static bool Allows(int address, int count, bool writing) =>
        Array.Exists(
            Regions,
            region => address >= region.First && address + count - 1 <= region.Last && (region.Writable || !writing)
        );
}
