using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace Moho.Tests;

public class ArchitectureTests
{
    [Theory]
    [InlineData("Moho", "")]
    [InlineData("Moho.Formats", "Moho")]
    [InlineData("Moho.Figures", "Moho")]
    [InlineData("Moho.Workbench", "Moho Moho.Formats Moho.Figures")]
    public void Dependencies_point_one_way(string assembly, string allowed) => Assert.Subset(
        allowed.Split(' ').ToHashSet(), Assembly.Load(assembly).GetReferencedAssemblies().Select(name => name.Name!).Where(name => name.StartsWith("Moho", StringComparison.Ordinal)).ToHashSet());

    [Fact]
    public void The_science_touches_no_files_console_or_drawing()
    {
        using var library = new PEReader(File.OpenRead(typeof(Estimate).Assembly.Location));
        var metadata = library.GetMetadataReader();

        var used = metadata.TypeReferences.Select(metadata.GetTypeReference).Select(type => $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}");

        Assert.DoesNotContain(used, name => name is "System.Console" or "System.IO.File" or "System.IO.FileStream" or "System.IO.Directory" || name.StartsWith("SkiaSharp", StringComparison.Ordinal));
    }

    [Fact]
    public void Foundations_do_not_use_the_methods()
    {
        string[] foundations = ["Numerics", "Geodesy", "Surveys", "Models", "Waveforms"];
        var imports = foundations.SelectMany(folder => Directory.EnumerateFiles(Path.Combine(Repository.Root, "src", "Moho", folder), "*.cs", SearchOption.AllDirectories))
            .SelectMany(File.ReadLines).Where(line => line.StartsWith("using Moho.", StringComparison.Ordinal));

        Assert.All(imports, line => Assert.Contains(line.Split('.', ';')[1], foundations));
    }
}
