using System.Text;

namespace Pagewave.Tests.Cli;

public sealed class EncodeCommandTests : IDisposable
{
    private const string Options = "encode - --mode pocsag1200 --charset de -o -";
    private const string Clean = "address,text\n1234567,\"Müller, Tor 2\"\n8,Probe\n";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    public void Dispose() => _folder.Delete(recursive: true);

    [Theory]
    [InlineData("page.wav", "--rate 48k", "-q", "audio at 48000 Hz")]
    [InlineData("PAGE.WAV", "--format cs16", "-q", "IQ at 48000 Hz (two channels)")]
    [InlineData("page.wav", "--format cf32 --rate 0.25M", "-q", "IQ at 250000 Hz")]
    [InlineData("page.cu8", "--ebn0 20", "--rate 48k", "IQ at 48000 Hz")]
    [InlineData("page.bin", "--format f32", "--format f32 --rate 22050", "audio at 22050 Hz")]
    public void EachKindOfFileIsReadBack(string name, string encodeOptions, string decodeOptions, string description)
    {
        string path = Path.Combine(_folder.FullName, name);
        Assert.Equal(0, Shell.Run([], $"encode --mode flex3200-4 --to 1234567 --text @noon {encodeOptions} -o", path).Status);
        var run = Shell.Run([], $"decode {decodeOptions.Replace("-q", "--json", StringComparison.Ordinal)}", path);
        Assert.Contains("@noon", Assert.Single(run.Lines), StringComparison.Ordinal);
        Assert.Contains(description, run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--json")]
    [InlineData("--csv")]
    public void WhatDecodePrintsMakesTheSameSignalAgain(string form)
    {
        byte[] audio = Shell.Encode(
            """
            {"mode":"flex1600","address":123456789,"type":"binary","text":"FF0F","data_bits":12,"bits_per_character":4,"mail_drop":true}
            {"mode":"flex1600","address":7,"type":"tone","format":"numbered","source":3,"message_number":9}
            {"mode":"flex1600","address":2029599,"type":"tone","format":"event","data":5}
            {"mode":"flex1600","recipients":[11,12],"type":"numeric","text":"112"}
            {"mode":"pocsag512","address":4520,"text":"DX on 20 m","rubric":5,"rubric_slot":2}
            {"mode":"pocsag512","address":9,"function":2}
            """
        );
        Assert.Equal(audio, Shell.Encode(Shell.Decode(audio, form).Output));
    }

    [Theory]
    [InlineData("utf-8", "\uFEFFaddress,text\r\n1234567,\"Müller, Tor 2\"\r\n8,Probe")]
    [InlineData("utf-16", "\uFEFFAddress\tText\r\n1234567\tMüller, Tor 2\r\n8\tProbe\r\n")]
    [InlineData("utf-16BE", Clean)]
    [InlineData("utf-8", "address, text\n1234567, \"Müller, Tor 2\"\n8, Probe")]
    [InlineData("utf-8", "address,text\n1.234567E+06,\"Mu\u0308ller, Tor 2\"\n8.0,Probe")]
    [InlineData(
        "latin1",
        "sep=;\r\nAlarm list;;\r\n;;\r\n\"Text\"; ADDRESS ;\r\nMüller, Tor 2;1234567;\r\n;;\r\nProbe; 0000008;\r\n"
    )]
    [InlineData(
        "utf-8",
        "[\n {\"Address\": \"1234567\",\n  \"text\": \"M\\u00fcller, Tor 2\"},\n {\"address\": 8, \"text\": \"Probe\", \"note\": null},\n]"
    )]
    public void FilesAsPeopleSaveThemGiveTheSameSignal(string encoding, string file) =>
        Assert.Equal(Shell.Encode(Clean, Options[9..]), Shell.Run(Encoding.GetEncoding(encoding).GetBytes(file), Options).Bytes);

    [Theory]
    [InlineData("address,text\n8,fine\n9999999,too far", "line 3: address 9999999 is out of range")]
    [InlineData("address,text\n1.23457E+06,x", "line 2: address '1.23457E+06' should be a whole number")]
    [InlineData("address,text\n8,one, two", "line 2 has more cells")]
    [InlineData("address,text\n8,\"open\n9,x", "line 2 has a quotation mark")]
    [InlineData("address,message\n8,x", "call it 'text'")]
    [InlineData("8,no header", "no header line")]
    [InlineData("{\"address\":8}\n{\"address\":", "line 2 is not valid JSON")]
    [InlineData("{\"address\":8}\n\n{\"text\":\"x\"}", "line 3: the page has no address")]
    [InlineData("", "no pages")]
    public void ABadFileIsRefusedWithItsLine(string file, string cause) =>
        Shell.Run(Encoding.UTF8.GetBytes(file), Options).AssertFailure(cause);

    [Theory]
    [InlineData("encode --mode flex1600 --to 1", "-o")]
    [InlineData("encode --to 1 -o -", "give a mode")]
    [InlineData("encode --mode flex1600 -o -", "--to")]
    [InlineData("encode --mode flex1600 --to 1 -o x.mp3", "use .wav")]
    [InlineData("encode --mode flex1600 --to 1 -o - --rate 100", "too low")]
    [InlineData("encode --mode flex1600 --to 1 -o - --collapse 9", "0 to 7")]
    [InlineData("encode --mode flex1600 --to 1 -o - --ebn0 4:9", "--ebn0 takes one value here")]
    [InlineData("encode --mode flex1600 --to 1 -o - --ebn0 loud", "from -30 to 100")]
    [InlineData("encode --mode flex1600 --to 1 -o no/such/folder.wav", "no such folder")]
    public void AMistakeGetsOneClearLine(string command, string cause) => Shell.Run([], command).AssertFailure(cause);

    [Fact]
    public void AHardSignalIsSeededAndStillDecodes()
    {
        const string Hard =
            "encode --mode flex6400 --to 1234567 --text Hello -o - --format cs16 --dbm -105 --noise-figure 6 "
            + "--doppler 7 --rice 3 --shadowing 2 --simulcast power=-3,delay=60us,offset=16 --echo power=-15,delay=10 "
            + "--carrier-error 1.5k --clock-error -200 --dropout at=0.25,length=10";
        byte[] signal = Shell.Run([], Hard).Bytes;
        Assert.Equal(signal, Shell.Run([], $"{Hard} --seed 1").Bytes);
        Assert.NotEqual(signal, Shell.Run([], $"{Hard} --seed 2").Bytes);
        Assert.EndsWith(
            "Hello",
            Assert.Single(Shell.Run(signal, "decode - --format cs16 --rate 48k").Lines),
            StringComparison.Ordinal
        );
        Assert.Empty(Shell.Run(Shell.Run([], $"{Hard} --dropout length=500").Bytes, "decode - --format cs16 --rate 48k").Lines);
    }

    [Fact]
    public void ARefusalLeavesAnOldFileAlone()
    {
        string path = Path.Combine(_folder.FullName, "old.wav");
        File.WriteAllText(path, "precious");
        Shell.Run([], "encode --mode flex1600 --to 1 --text", new string('x', 16_001), "-o", path).AssertFailure("at most 16000");
        Assert.Equal("precious", File.ReadAllText(path));
    }
}
