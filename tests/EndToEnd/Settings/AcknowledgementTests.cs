using System.Net;

namespace Framewatch.EndToEndTests;

public sealed class AcknowledgementTests
{
    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task The_first_acknowledgement_outlives_the_alarm_and_is_exported_as_text(Engine engine)
    {
        await using var server = await TestServer.StartAsync(engine);
        await server.Api.IgnoreContextAsync();
        var (api, footage) = (server.Api, new Footage { Black = (10, 110) });
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "=SUM(A1)");
        await node.SendAsync(footage, 0, 100);
        var open = Assert.Single(await Wait.ForAsync(() => api.ItemsAsync("alarms?kind=black"), alarms => alarms.Length > 0));
        var path = $"alarms/{open["id"]}/acknowledgement";

        await api.RefusesAsync(400, "the limit is 1000", "POST", path, $"{{'comment': '{new string('x', 1001)}'}}");
        await api.RefusesAsync(400, "control character", "POST", path, @"{'comment': 'a\u0000b'}");
        await api.RefusesAsync(400, "coment", "POST", path, "{'coment': 'Cable changed'}");
        await api.RefusesAsync(400, "open is 'yes'; use true or false", "GET", "alarms?open=yes");
        await api.RefusesAsync(404, "no alarm", "POST", "alarms/0123/acknowledgement", "{}");
        static string Comment(int number) => $@"{{'comment': '@x, \'y\'\n{number}'}}";
        var answers = await Task.WhenAll(Enumerable.Range(0, 4).Select(number => api.ChangeAsync("POST", path, Comment(number))));
        var first = Array.FindIndex(answers, answer => answer.Status == HttpStatusCode.OK);
        Assert.Equal(3, answers.Count(answer => answer.Status == HttpStatusCode.Conflict));
        await api.AcceptsAsync("POST", path, Comment(first));

        await node.SendAsync(footage, 100, 160);
        await node.CloseAsync();
        var table = await api.Http.GetStringAsync("alarms.csv?kind=black&open=false&acknowledged=true");
        Assert.StartsWith("id,channel,kind,severity,", table);
        Assert.Contains($"\r\n{open["id"]},'=SUM(A1),black,red,", table);
        Assert.Contains("Z,4,10,109,", table);
        Assert.EndsWith($",\"'@x, \"\"y\"\"\n{first}\"\r\n", table);
        Assert.DoesNotContain("SUM", await api.Http.GetStringAsync("alarms.csv?kind=black&acknowledged=false"));
    }
}
