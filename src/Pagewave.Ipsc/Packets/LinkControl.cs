namespace Pagewave.Ipsc.Packets;

/// <summary>DMR's nine bytes that say who calls whom, as they go on air.</summary>
/// <param name="Kind">0 for a group call, 3 for a private call, 4 to 8 for a talker alias or a position.</param>
/// <param name="FeatureSet">0 for the standard's, 0x10 for Motorola's.</param>
/// <param name="ServiceOptions">Emergency, privacy, broadcast and priority bits.</param>
/// <param name="Target">The talkgroup or radio.</param>
/// <param name="Source">The radio.</param>
internal readonly record struct LinkControl(byte Kind, byte FeatureSet, byte ServiceOptions, int Target, int Source)
{
    public const int ByteCount = 9;

    private const byte GroupKind = 0;
    private const byte PrivateKind = 3;
    private const byte EmergencyOption = 0x80;

    public bool NamesCall => Kind is GroupKind or PrivateKind;

    public static LinkControl Of(CallFields call) =>
        new(
            call.IsPrivate ? PrivateKind : GroupKind,
            FeatureSet: 0,
            call.IsEmergency ? EmergencyOption : default,
            call.Target,
            call.Source
        );

    public static LinkControl Read(ReadOnlySpan<byte> bytes)
    {
        var reader = new WireReader(bytes);
        return new LinkControl(reader.U8(), reader.U8(), reader.U8(), reader.U24(), reader.U24());
    }

    public Span<byte> Write(Span<byte> room)
    {
        var writer = new WireWriter(room);
        writer.U8(Kind);
        writer.U8(FeatureSet);
        writer.U8(ServiceOptions);
        writer.U24(Target);
        writer.U24(Source);
        return writer.Written;
    }
}
