namespace Overlens.Scenes;

/// <summary>Decides whether one field may feed another.</summary>
internal static class ConnectionRules
{
    private const string ANumber = "a number", AFlag = "true or false";

    /// <summary>A longer cycle is named by its start and its end.</summary>
    private const int MaxNamed = 12;

    public static void Check(Field source, Field target)
    {
        InputException Refusal(string reason) => new($"{source} can't be connected to {target}: {reason}");

        if (target.Spec.IsOutput)
            throw Refusal($"{target} is computed by its node. Connect from it, not to it.");
        (string given, string wanted) = (Content(source.Spec), Content(target.Spec));
        if (given != wanted && (given, wanted) != (AFlag, ANumber))
            throw Refusal($"the first holds {given} and the second {wanted}. Connect fields of one kind.");
        if (source.GetType() != target.GetType()
            && (source.Spec.BoxedDefault is null || target.Spec.BoxedDefault is null))
            throw Refusal("only one of them may be left empty. Connect fields of one kind.");

        List<Field> way = [];
        if (!Reaches(target, source, [], way))
            return;
        way.Add(source);
        way.Reverse();
        string[] names = [.. way.Select(step => step.ToString())];
        string cycle =
            string.Join(" -> ", names.Length > MaxNamed ? [.. names[..(MaxNamed - 2)], "...", .. names[^2..]] : names);
        throw Refusal($"that closes the cycle {cycle}. Remove one of these connections.");
    }

    /// <summary>Fields with the same words here can be connected.</summary>
    private static string Content(FieldSpec spec) => spec.Kind switch
    {
        FieldKind.Flag => AFlag,
        FieldKind.Whole or FieldKind.Number or FieldKind.Length => ANumber,
        FieldKind.Vector or FieldKind.Size3 or FieldKind.Factors => "a vector",
        FieldKind.Size2 => "two lengths",
        FieldKind.Text => "text",
        FieldKind.Color => "a colour",
        FieldKind.Choice => $"one of {string.Join(", ", spec.Choices.Select(choice => choice.Name))}",
        FieldKind.Keys => $"keys of {Content(spec.Item!)}",
        FieldKind.Markers => "markers",
        _ => $"a {spec.Kind.ToString().ToLowerInvariant()}",
    };

    /// <summary>Whether values flow from one field to the other. If so, the way is listed from its end.</summary>
    private static bool Reaches(Field from, Field to, HashSet<Field> seen, List<Field> way)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        bool found = from == to;
        if (!found && seen.Add(from))
        {
            foreach (Field next in from.Targets)
                found = found || Reaches(next, to, seen, way);
            foreach (Field next in from.Owner.Fields)
                found = found || (next.Spec.Inputs?.Contains(from.Spec) == true && Reaches(next, to, seen, way));
        }

        if (found)
            way.Add(from);
        return found;
    }
}
