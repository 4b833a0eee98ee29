using System.CommandLine;
using Overlens.Formats;
using Overlens.Media;
using Overlens.Styles;

namespace Overlens.Cli;

/// <summary>The options that give a drawn look.</summary>
internal static class StyleOptions
{
    public static Option<string> Name { get; } = new("--style")
    {
        HelpName = "NAME|FILE",
        Description = $"One look for video and objects: {string.Join(", ", StyleFile.Names)}, a style file, or none.",
    };

    public static Option<string> Filters { get; } = new("--filters")
    {
        HelpName = "LIST",
        Description = "Filters in order, with counts and options, such as snn:10,mean:2,edges:ground=paper. "
            + $"There are {string.Join(", ", FilterStep.Names)}.",
    };

    private static readonly Option<string> Paper =
        new("--paper") { HelpName = "IMAGE", Description = "A picture for the filters that draw on paper." };

    public static Option[] All { get; } = [Name, Filters, Paper];

    extension(ParseResult call)
    {
        /// <summary>
        /// The style with the filters after its own, or null for neither. The files that it is read from join
        /// <paramref name="inputs"/>.
        /// </summary>
        public Style? LoadStyle(ICollection<string> inputs, string? byDefault = null)
        {
            Imaging.Frame Picture(string path)
            {
                inputs.Add(path);
                return ImageFile.Load(path);
            }

            Style? style = null;
            string? name = call.GetValue(Name) ?? (call.GetValue(Filters) is null ? byDefault : null);
            if (name is not null && !name.Equals("none", StringComparison.OrdinalIgnoreCase))
            {
                inputs.Add(name);
                style = StyleFile.Load(name, Picture);
            }

            if (call.GetValue(Filters) is { } list)
                style = (style ?? new()).Then(FilterStep.ParseList(list));
            return call.GetValue(Paper) is not { } paper ? style
                : (style ?? throw new InputException(
                    "--paper needs a --style or --filters that draw on paper.")) with
                { Paper = Picture(paper) };
        }
    }
}
