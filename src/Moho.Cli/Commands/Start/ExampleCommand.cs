using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Formats.Files;

namespace Moho.Cli.Commands.Start;

internal sealed class ExampleCommand() : MohoCommand(CommandGroup.Start, "List the built-in examples, or write one out.", "nasp-shelf --out result/nasp-shelf")
{
    private readonly Argument<string?> name = OptionalInput("NAME", "The example to write, or 'all'.");
    private readonly Option<string?> folder = CommonOptions.OutFolder("the files (default: the example's name, or 'examples' for all)");

    protected override void Run(CommandRun run)
    {
        var examples = typeof(App).Assembly.GetManifestResourceNames().Select(resource => (Resource: resource, Parts: resource.Split('/', '\\')))
            .Where(file => file.Parts is ["examples", _, _, ..]).OrderBy(file => file.Resource, StringComparer.Ordinal).ToLookup(file => file.Parts[1]);
        if (run.Get(name) is not { } wanted)
        {
            var titles = examples.Select(example => new { name = example.Key, title = example.Where(file => file.Parts[2] == "README.md").Select(file => Title(file.Resource)).FirstOrDefault() }).ToList();
            run.Table("Example|What it is", titles.Select(example => new[] { example.name, example.title ?? "" }));
            run.Json(new { examples = titles });
            return;
        }

        var isAll = wanted == "all";
        if (!isAll && !examples.Contains(wanted))
        {
            throw new InputException($"there is no example '{wanted}'. Choose {Prose.List(examples.Select(example => example.Key).Append("all"), 50, "or")}.");
        }

        var target = run.Get(folder) ?? (isAll ? "examples" : wanted);
        var files = (isAll ? examples.SelectMany(example => example) : examples[wanted])
            .Select(file => (Path: Path.Combine([target, .. file.Parts[(isAll ? 1 : 2)..]]), Bytes: Read(file.Resource))).ToList();
        if (files.Find(file => File.Exists(file.Path) && !File.ReadAllBytes(file.Path).SequenceEqual(file.Bytes)).Path is { } changed)
        {
            throw new InputException("this file exists and differs from the example's, so nothing was written. Choose another folder with --out.", changed);
        }

        files.ForEach(file => AtomicFile.WriteBytes(file.Path, file.Bytes));
        run.Line($"Wrote {Prose.Count(files.Count, "file")} to {target}. {(isAll ? "Each folder's" : "Its")} README.md says what to try.");
        run.Json(new { folder = target, files = files.Select(file => file.Path) });
    }

    private static string Title(string resource) => InputFile.Decode(Read(resource), resource).Split('\n')[0].TrimStart('#', ' ');

    private static byte[] Read(string resource)
    {
        using var stream = typeof(App).Assembly.GetManifestResourceStream(resource)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
