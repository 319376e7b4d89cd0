using System.Diagnostics;

namespace Pagewave.Tests.Support;

/// <summary>What tests need from beyond the SDK. Where it is missing they are skipped or, with CI=true, fail.</summary>
internal static class Outside
{
    public static string Checkout { get; } = FindCheckout();

    /// <summary>A file among the off-air recordings, which are kept beside the checkout and not in it.</summary>
    public static string Recording(string name) => Shared($"recordings/{name}");

    /// <summary>A file in the folder <c>shared</c> beside the checkout.</summary>
    public static string Shared(string name)
    {
        string path = Path.GetFullPath(Path.Combine(Checkout, "..", "shared", name));
        Require(File.Exists(path), $"../shared/{name} is missing");
        return path;
    }

    /// <summary>The full path of a program on the PATH, or among the system's daemons.</summary>
    public static string Program(string name)
    {
        string[] folders = [.. (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator), "/usr/sbin"];
        string? path = folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Require(path is not null, $"{name} is not installed");
        return path ?? name;
    }

    /// <summary>Runs a program on the PATH, and returns its standard output.</summary>
    public static byte[] Run(string program, string arguments, byte[] input)
    {
        using var process = Start(Program(program), arguments);
        using var output = new MemoryStream();
        var reading = process.StandardOutput.BaseStream.CopyToAsync(output);
        var errors = process.StandardError.ReadToEndAsync();
        process.StandardInput.BaseStream.Write(input);
        process.StandardInput.Close();
        reading.Wait();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, errors.Result);
        return output.ToArray();
    }

    public static Process Start(string program, string arguments) =>
        Process.Start(
            new ProcessStartInfo(program, arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        ) ?? throw new InvalidOperationException($"{program} did not start");

    public static void Require(bool present, string reason)
    {
        Assert.False(!present && Environment.GetEnvironmentVariable("CI") == "true", reason);
        Assert.SkipUnless(present, reason);
    }

    private static string FindCheckout()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Pagewave.slnx")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
