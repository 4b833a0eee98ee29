using System.Diagnostics;

namespace Overlens.Tests.Support;

/// <summary>How a run of the overlens command ended.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Errors)
{
    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit {ExitCode}: {Errors}");
        return this;
    }
}

/// <summary>Runs the real overlens command as a process.</summary>
internal static class Tool
{
    public static string Host => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public static ProcessStartInfo Prepare(ScratchFolder folder, params string[] arguments) =>
        PrepareProgram(folder.Root, Host, [Path.Combine(AppContext.BaseDirectory, "overlens.dll"), .. arguments]);

    public static ProcessStartInfo PrepareProgram(string folder, string program, params string[] arguments) =>
        new(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    public static Outcome Run(ScratchFolder folder, params string[] arguments) => Run(Prepare(folder, arguments));

    public static Outcome RunWithoutFfmpeg(ScratchFolder folder, params string[] arguments)
    {
        ProcessStartInfo start = Prepare(folder, arguments);
        start.Environment["OVERLENS_FFMPEG"] = folder["nowhere"];
        return Run(start);
    }

    /// <summary>With a heap of 512 MB.</summary>
    public static Outcome RunInSmallHeap(ScratchFolder folder, params string[] arguments)
    {
        ProcessStartInfo start = Prepare(folder, arguments);
        start.Environment["DOTNET_GCHeapHardLimit"] = "0x20000000";
        return Run(start);
    }

    public static Outcome Run(ProcessStartInfo start)
    {
        using Process process = Process.Start(start)!;
        process.StandardInput.Close();
        return Finish(process);
    }

    public static Outcome Finish(Process process)
    {
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new(process.ExitCode, output, errors.Result);
    }
}
