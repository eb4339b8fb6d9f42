<?php
$user = json_decode(file_get_contents(getenv('TEST_FOLDER') . '/test.json'), true)['user'];

$config = [
    'users' => ['exampleauth:UserPass', 'zoe:secret' => ['mail' => [$user['nameId']], 'groups' => $user['groups']]],
];
