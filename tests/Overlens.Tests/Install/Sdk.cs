using System.Diagnostics;
using System.Reflection;
using Overlens.Peers;

namespace Overlens.Tests.Install;

/// <summary>Runs the dotnet command, and what it makes.</summary>
internal static class Sdk
{
    /// <summary>The configuration that the tests, and so the product, were built in.</summary>
    public static string Configuration { get; } =
        typeof(Sdk).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;

    public static string InCheckout(params string[] arguments) =>
        Run(Prepare(SharedData.Repository, Tool.Host, arguments));

    public static ProcessStartInfo Prepare(string folder, string program, params string[] arguments)
    {
        ProcessStartInfo start = Tool.PrepareProgram(folder, program, arguments);

        // `dotnet test` hands down the settings of its own build.
        foreach (string name in start.Environment.Keys.Where(
            name => name.StartsWith("MSBuild", StringComparison.OrdinalIgnoreCase)).ToArray())
            start.Environment.Remove(name);

        // A server that stays would keep the pipes open.
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        start.Environment["UseSharedCompilation"] = "false";
        return start;
    }

    /// <summary>The output of a run that must succeed. MSBuild writes its errors there too.</summary>
    public static string Run(ProcessStartInfo start)
    {
        Outcome outcome = Tool.Run(start);
        Assert.True(outcome.ExitCode == 0, $"Exit {outcome.ExitCode}: {outcome.Output}{outcome.Errors}");
        return outcome.Output;
    }
}
