using System.Diagnostics;

namespace Pagewave.Tests.Support;

/// <summary>What tests need from beyond the SDK. Where it is missing they are skipped or, with CI=true, fail.</summary>
internal static class Outside
{
    public static string Checkout { get; } = FindCheckout();

    /// <summary>A file among the off-air recordings, which are kept beside the checkout and not in it.</summary>
    public static string Recording(string name)
    {
        string path = Path.GetFullPath(Path.Combine(Checkout, "..", "shared", "recordings", name));
        Require(File.Exists(path), $"../shared/recordings/{name} is missing");
        return path;
    }

    /// <summary>Runs a program on the PATH, and returns its standard output.</summary>
    public static byte[] Run(string program, string arguments, byte[] input)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        Require(folders.Any(folder => File.Exists(Path.Combine(folder, program))), $"{program} is not installed");
        using var process = Start(program, arguments);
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

    private static void Require(bool present, string reason)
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
