using Moho.Figures;
using Moho.Figures.Reports;
using Moho.Formats;
using Moho.Formats.Models;
using Moho.Interpretation;
using Moho.Processing;
using Moho.Rays.Flat;
using Moho.Rays.Layered;
using Moho.Refraction;
using Moho.SurfaceWaves;
using Moho.Surveys;
using Moho.Synthetics;
using Moho.Tomography;

namespace Moho.Tests;

/// <summary>The code of the manual, word for word, with checks of what it gives.</summary>
public class LibraryExamples
{
    // The examples' paths are relative. No other test depends on the working folder.
    public LibraryExamples() => Environment.CurrentDirectory = Repository.Root;

    [Fact]
    public void TimeTerm_example()
    {
        var survey = SurveyFiles.Read("examples/nasp-shelf");
        var pn = TimeTerms.Solve(survey.Picks.OfPhase("Pn"), new() { Ties = [("D24", "IGS1")] });
        Console.WriteLine(pn.Velocity);   // 8.05 ± 0.04

        Assert.Equal("8.05 ± 0.04", pn.Velocity.ToString());
    }

    [Fact]
    public void Interpretation_example()
    {
        var findings = Interpreter.Run(SurveyFiles.Read("examples/northern-england"));
        var rookhope = findings.Sites.First(crust => crust.Site.Id == "ROOKHOPE");
        Console.WriteLine($"{rookhope.Moho!.DepthKm} km; a minimum: {rookhope.MohoIsMinimum}");
        var html = new Report(findings).ToHtml();

        Assert.InRange(rookhope.Moho.DepthKm.Value, 22, 27);
        Assert.Contains("Northern England", html);
    }

    [Fact]
    public void FlatLayers_example()
    {
        var model = Model1DFiles.Read("examples/models/crust.csv");
        var pmp = new FlatRays(model).Arrivals([80], "PmP")[0];
        var modes = Dispersion.Compute(model, [5, 10, 20], new() { Wave = SurfaceWave.Love, Modes = 2 });
        var gather = Reflectivity.Compute(model, [60, 80, 100], new() { ReductionKmS = 6, ZoneTopKm = 4 });

        Assert.InRange(pmp.TimeS, 16, 17.5);
        Assert.All(modes.Points, point => Assert.InRange(point.PhaseKmS, 2.3, 4.6));
        Assert.Equal(3, gather.Traces.Count);
    }

    [Fact]
    public void Rays_example()
    {
        var project = ProfileFiles.Read("examples/rayinvr-basin");
        var traced = new LayeredTracer(project.Model!).Trace(project.Survey, project.Phases);
        Console.WriteLine(traced.Fit.RmsS);

        Assert.Equal(project.Survey.Picks.Count, traced.Picks.Count);
    }

    [Fact]
    public void Recordings_example()
    {
        var recordings = RecordingFiles.Read("examples/hammer-shots");
        var found = Picker.FirstBreaks(recordings);
        var png = RecordSections.Section(recordings.Gathers[0], new() { Picks = found[0].Picks }).Render("png");
        var tomogram = TravelTimeTomography.Invert(recordings.ToSurvey(found.SelectMany(gather => gather.Picks)));
        Console.WriteLine(tomogram.Model.VpAt(0.024, tomogram.Model.SurfaceAt(0.024) + 0.001));   // 24 m along, 1 m down

        Assert.NotEmpty(png);
        Assert.InRange(tomogram.Model.VpAt(0.024, tomogram.Model.SurfaceAt(0.024) + 0.001), 0.35, 0.8);
    }
}
