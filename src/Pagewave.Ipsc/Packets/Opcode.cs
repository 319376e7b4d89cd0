namespace Pagewave.Ipsc.Packets;

/// <summary>
/// The first byte of every IPSC message. The sender's peer ID follows in four bytes; all integers are big-endian.
/// </summary>
internal enum Opcode : byte
{
    CallConfirmation = 0x05,
    TextAcknowledgement = 0x54,
    CallMonitorEvent = 0x61,
    CallMonitorSlots = 0x62,
    RepeaterBlocked = 0x63,
    DeviceControl = 0x70,
    GroupVoice = 0x80,
    PrivateVoice = 0x81,
    GroupData = 0x83,
    PrivateData = 0x84,
    WakeUp = 0x85,
    CallInterrupt = 0x86,
    MasterRegistrationRequest = 0x90,
    MasterRegistrationReply = 0x91,
    PeerListRequest = 0x92,
    PeerListReply = 0x93,
    PeerRegistrationRequest = 0x94,
    PeerRegistrationReply = 0x95,
    MasterKeepAliveRequest = 0x96,
    MasterKeepAliveReply = 0x97,
    PeerKeepAliveRequest = 0x98,
    PeerKeepAliveReply = 0x99,
    DeregistrationRequest = 0x9A,
    DeregistrationReply = 0x9B,
    SystemMapRequest = 0x9C,
    SystemMapReply = 0x9D,
    WirelineGateway = 0xB2,
    RemoteProgrammingRequest = 0xE0,
    RemoteProgrammingReply = 0xE1,
    KeepAliveFollowUp = 0xF0,
}

internal static class Opcodes
{
    public static bool IsVoice(this Opcode opcode) => opcode is Opcode.GroupVoice or Opcode.PrivateVoice;

    public static bool IsCall(this Opcode opcode) => opcode.IsVoice() || opcode is Opcode.GroupData or Opcode.PrivateData;
}
