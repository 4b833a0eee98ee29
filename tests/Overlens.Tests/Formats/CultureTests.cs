using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Text;

namespace Overlens.Tests.Formats;

public sealed class CultureTests
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public
        | BindingFlags.NonPublic;

    /// <summary>
    /// The analyzers don't see a number in an interpolated string, and no sample reaches every message and report.
    /// So this goes through the compiled code.
    /// </summary>
    [Theory]
    [InlineData("Overlens.Core")]
    [InlineData("Overlens.Calibration")]
    [InlineData("Overlens.Desktop")]
    [InlineData("Overlens.Displays")]
    [InlineData("Overlens.Formats")]
    [InlineData("Overlens.Media")]
    [InlineData("Overlens.OpenGL")]
    public void NoLibraryWritesAFractionInItsHostsCulture(string library) => Assert.Equal("", string.Join(", ",
        from type in Assembly.Load(library).GetTypes()
        from method in type.GetMethods(Declared).Concat<MethodBase>(type.GetConstructors(Declared))
        where WritesInHostsCulture(method)
        select $"{type.FullName}.{method.Name}"));

    [Fact]
    public void TheSearchTellsTheTwoApart()
    {
        Func<double, string> careless = x => $"{x} m", careful = x => FormattableString.Invariant($"{x} m");
        Assert.Equal("0,5 m", Samples.InCulture("de-DE", () => careless(0.5)));
        Assert.True(WritesInHostsCulture(careless.Method));
        Assert.False(WritesInHostsCulture(careful.Method));
    }

    [Theory]
    [InlineData("de_DE.UTF-8")]
    [InlineData("tr_TR.UTF-8")]
    public void TheCommandIsTheSameInAnyLocale(string locale)
    {
        using var folder = new ScratchFolder();
        folder.Write("SHAPE.OBJ", "V 0 0 0\nV 1.5 0 0\nV 0 1 0\nF 1 2 3\n");
        var start = Tool.Prepare(
            folder, "scene", "write", "--markers", "GRID:2X1:1.5IN:0.01:DICT_4X4_50", "--model", "SHAPE.OBJ", "--set",
            "MODEL.FIT=2.5CM", "-o", "OUT.JSON");
        start.Environment["LANG"] = start.Environment["LC_ALL"] = locale;
        Tool.Run(start).Succeeded();
        Assert.Contains("\"fit\": 0.025", File.ReadAllText(folder["OUT.JSON"]));
    }

    private static bool WritesInHostsCulture(MethodBase method)
    {
        // Whether each of the strings that are being built, one within another, has a culture of its own.
        Stack<bool> building = [];
        foreach (MethodBase called in Calls(method))
        {
            Type[] parameters = [.. called.GetParameters().Select(parameter => parameter.ParameterType)];
            bool builds = called.DeclaringType == typeof(DefaultInterpolatedStringHandler)
                || called.DeclaringType == typeof(StringBuilder.AppendInterpolatedStringHandler);
            if (builds && called.IsConstructor)
                building.Push(parameters.Contains(typeof(IFormatProvider)));
            else if (builds && called.Name == "AppendFormatted" && IsFraction(parameters[0])
                && !(building.TryPeek(out bool own) && own))
                return true;
            else if (called.Name == "ToStringAndClear"
                || parameters.Any(type => type.Name.EndsWith("InterpolatedStringHandler&", StringComparison.Ordinal)))
                building.TryPop(out _);
            else if (called.Name == "ToString" && IsFraction(called.DeclaringType!)
                && !parameters.Contains(typeof(IFormatProvider)))
                return true;
            else if (called.Name == "Append" && called.DeclaringType == typeof(StringBuilder)
                && IsFraction(parameters[0]))
                return true;
        }

        return false;
    }

    private static bool IsFraction(Type type) => (Nullable.GetUnderlyingType(type) ?? type) is var plain
        && (plain == typeof(double) || plain == typeof(float) || plain == typeof(decimal));

    private static IEnumerable<MethodBase> Calls(MethodBase method)
    {
        // What the compiler writes for a record is for debugging.
        byte[] code = method.Name == "PrintMembers" ? [] : method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (int at = 0; at < code.Length;)
        {
            OpCode op =
                Operations[code[at] == OpCodes.Prefix1.Value ? (short)(code[at] << 8 | code[at + 1]) : code[at]];
            at += op.Size;
            if (op.OperandType == OperandType.InlineMethod)
            {
                yield return method.Module.ResolveMethod(
                    BitConverter.ToInt32(code, at), method.DeclaringType!.GetGenericArguments(),
                    method.IsGenericMethod ? method.GetGenericArguments() : null)!;
            }

            at += op.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + 4 * BitConverter.ToInt32(code, at),
                _ => 4,
            };
        }
    }

    private static Dictionary<short, OpCode> Operations { get; } =
        typeof(OpCodes).GetFields().Select(known => (OpCode)known.GetValue(null)!).ToDictionary(op => op.Value);
}
