using static Pagewave.Ipsc.Packets.CallLayout;

namespace Pagewave.Ipsc.Packets;

/// <summary>One packet of a voice or data call, as laid out in <see cref="CallLayout"/>. Parts that it lacks are null.</summary>
internal record struct CallPacket
{
    public CallFields Fields { get; private set; }

    /// <summary>Set on a terminator, but also on weak bursts of a call that goes on.</summary>
    public bool IsLast { get; private set; }

    public bool HasMarker { get; private set; }

    public int PayloadType { get; private set; }

    public ushort Sequence { get; private set; }

    public uint Timestamp { get; private set; }

    public BurstType Type { get; private set; }

    /// <summary>The bytes that the packet claims; a trailer may follow them.</summary>
    public int Length { get; private set; }

    public BurstParts Parts { get; private set; }

    public VoiceBurst? Voice { get; private set; }

    public uint? Fragment { get; private set; }

    /// <summary>Says which fragment this is: 1 first, 3 a middle one, 2 last, 0 none.</summary>
    public int? Lcss { get; private set; }

    public LinkControl? LinkControl { get; private set; }

    public int? Parity { get; private set; }

    public int? ColourCode { get; private set; }

    public Rssi? Rssi { get; private set; }

    public static bool TryParse(ReadOnlySpan<byte> body, out CallPacket packet)
    {
        packet = default;
        if (body.Length < CommonBytes + 3 || !((Opcode)body[0]).IsCall())
        {
            return false;
        }

        var reader = new WireReader(body);
        return packet.ReadCommon(ref reader)
            && (packet.Type == BurstType.Voice ? packet.ReadVoice(ref reader) : packet.ReadSignalling(ref reader));
    }

    private bool ReadCommon(ref WireReader reader)
    {
        var fields = new CallFields
        {
            Opcode = (Opcode)reader.U8(),
            PeerId = reader.U32(),
            CallNumber = reader.U8(),
            Source = reader.U24(),
            Target = reader.U24(),
            Priority = reader.U8(),
            FloorTag = reader.U32(),
        };
        int control = reader.U8();
        Fields = fields with { Slot = (control & SecondSlotControl) == 0 ? 1 : 2, HasPrivacy = (control & PrivacyControl) != 0 };
        IsLast = (control & LastControl) != 0;

        int version = reader.U8();
        int markedType = reader.U8();
        (HasMarker, PayloadType) = ((markedType & RtpMarker) != 0, markedType & ~RtpMarker);
        (Sequence, Timestamp) = (reader.U16(), reader.U32());
        reader.Take(sizeof(uint));
        Type = (BurstType)(reader.U8() & TypeMask);
        return version == RtpVersion;
    }

    private bool ReadVoice(ref WireReader outer)
    {
        int bytes = outer.U8();
        if (bytes < VoiceBurst.PackedBytes || bytes > outer.Remaining)
        {
            return false;
        }

        Length = CommonBytes + 1 + bytes;
        var reader = new WireReader(outer.Take(bytes));
        var packed = reader.Take(VoiceBurst.PackedBytes);
        (Parts, Voice) = ((BurstParts)packed[0], VoiceBurst.Unpack(packed));
        if ((Parts & BurstParts.Fragment) != 0 && reader.Remaining >= sizeof(uint))
        {
            Fragment = reader.U32();
        }

        if ((Parts & BurstParts.WholeLinkControl) != 0 && reader.Remaining >= Packets.LinkControl.ByteCount)
        {
            LinkControl = Packets.LinkControl.Read(reader.Take(Packets.LinkControl.ByteCount));
        }

        if ((Parts & BurstParts.Emb) != 0 && reader.Remaining > 0)
        {
            int emb = reader.U8();
            (ColourCode, Lcss) = (emb >> 4, (emb >> 1) & 3);
        }

        return true;
    }

    private bool ReadSignalling(ref WireReader outer)
    {
        int status = outer.U8();
        int bytes = 2 * outer.U16();
        if (bytes > outer.Remaining)
        {
            return false;
        }

        Length = CommonBytes + 3 + bytes;
        var reader = new WireReader(outer.Take(bytes));
        if (reader.Remaining < 2 * sizeof(ushort))
        {
            return true;
        }

        int presence = reader.U16();
        var payload = new WireReader(reader.Take(Math.Min((reader.U16() + 15) / 16 * 2, reader.Remaining)));
        if (Type is BurstType.VoiceHeader or BurstType.Terminator && payload.Remaining * 8 >= HeaderPayloadBits)
        {
            (LinkControl, Parity) = (Packets.LinkControl.Read(payload.Take(Packets.LinkControl.ByteCount)), payload.U24());
        }

        if ((presence & SlotTypePresent) != 0 && reader.Remaining >= sizeof(ushort))
        {
            ColourCode = (reader.U16() >> 4) & 0xF;
        }

        if ((presence & RssiPresent) != 0 && reader.Remaining >= sizeof(ushort))
        {
            // It comes last, after any parts that are not known here.
            reader.Take(reader.Remaining - sizeof(ushort));
            Rssi = new Rssi(reader.U16(), (status & RssiStatus) != 0);
        }

        return true;
    }
}
