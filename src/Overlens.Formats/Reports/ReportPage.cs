namespace Overlens.Formats;

/// <summary>A page of cards that needs no other file, and runs no script.</summary>
internal sealed class ReportPage(string title, string subtitle)
{
    private readonly List<Markup> _parts = [];

    public static Markup Table(string[] headings, IEnumerable<string[]> rows) => Markup.Of(
        $"<table>{Row("th", headings)}{Markup.Join(rows.Select(row => Row("td", row)))}</table>");

    public static Markup Picture(byte[] jpeg, string description) =>
        Markup.Of($"""<img alt="{description}" src="data:image/jpeg;base64,{Convert.ToBase64String(jpeg)}">""");

    public void Heading(string text) => _parts.Add(Markup.Of($"<h2>{text}</h2>\n"));

    /// <summary>A judgement, marked as good if there is no advice.</summary>
    public void Verdict(string grade, IReadOnlyCollection<string> advice) => _parts.Add(advice.Count == 0
        ? Markup.Of($"<aside class=\"good\"><h3>{grade}</h3></aside>\n")
        : Markup.Of(
            $"<aside><h3>{grade}</h3><ul>{Markup.Join(advice.Select(line => Markup.Of($"<li>{line}</li>")))}</ul></aside>\n"));

    /// <summary>A row of headline numbers.</summary>
    public void Figures(params (string Name, FormattableString Value)[] figures) => _parts.Add(Markup.Of(
        $"<dl>{Markup.Join(figures.Select(f => Markup.Of($"<div><dt>{f.Name}</dt><dd>{Markup.Of(f.Value)}</dd></div>")))}</dl>\n"));

    /// <param name="heading">What it shows.</param>
    /// <param name="note">How to read it.</param>
    /// <param name="content">A plot, a table or a picture.</param>
    public void Card(string heading, FormattableString note, Markup content) =>
        _parts.Add(Markup.Of($"<section><h3>{heading}</h3><p>{Markup.Of(note)}</p>{content}</section>\n"));

    public override string ToString() => Markup.Of($"""
        <!doctype html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{title}</title>
        <style>
        {Markup.Resource("report.css")}</style>
        <h1>{title}</h1>
        <p>{subtitle}</p>
        <main>
        {Markup.Join(_parts)}</main>
        </html>

        """).ToString();

    private static Markup Row(string tag, string[] cells) =>
        Markup.Of($"<tr>{Markup.Join(cells.Select(cell => Markup.Of($"<{tag}>{cell}</{tag}>")))}</tr>");
}
